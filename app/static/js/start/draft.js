// An instance before it is solved: what was read, its map, what is missing, and the options.

import { call } from "../api.js";
import { button, figures, fill, fold, h } from "../dom.js";
import { attempt, clearProblem, field, problemBox, showProblem } from "../forms.js";
import { NetworkMap } from "../map/map.js";
import { candidatesPicture } from "../map/pictures.js";
import { readNetwork } from "../network/network.js";
import { optionFields } from "../options.js";
import { openJob } from "../status.js";
import { bytes, count, figure } from "../words.js";

/**
 * A source's `read(signal)` gives `{ instance, size, notes, warnings }` and perhaps `gaps`, with a `lacking`
 * problem if that is only a preview. It may have a `heading` and an `element` of its own settings, and call
 * `onChange` to be read again.
 */
export class Draft {
  #title = h("h1", { tabindex: -1 });
  #box = problemBox();
  #summary = h("div", { class: "summary" });
  #warnings = h("div", { class: "notices", role: "status" });
  #notes = h("ul", { class: "notes" });
  #atlas = h("div", { class: "card atlas" });
  #solveForm = h("form", { class: "stack solve", hidden: true });
  #solveBox = problemBox();
  #solveButton = h("button", { class: "primary" }, "Solve");
  #name = h("input", { maxlength: 500, autocomplete: "off" });
  #reading = new AbortController();
  #ready;
  #instance;
  #options;
  #givenOptions;

  constructor(source) {
    this.source = source;
    source.onChange = () => this.#startReading();
    const parts = { control: this.#solveButton, box: this.#solveBox, form: this.#solveForm };
    this.#solveForm.onsubmit = attempt(() => this.#solve(), parts);
    const onDiscard = () => this.element.dispatchEvent(new Event("discard", { bubbles: true }));
    const title = h("header", {}, this.#title, button("Start over", onDiscard, { class: "quiet" }));
    const lead = h("div", { class: "card stack" }, title, source.heading, this.#summary, this.#box);
    const notes = fold("What was read and assumed", this.#notes);
    const rest = h("div", { class: "card stack" }, this.#warnings, source.element, notes, this.#solveForm);
    this.element = h(
      "section",
      { class: "draft beside-map", "aria-label": "Instance to solve" },
      h("div", { class: "lead" }, lead),
      this.#atlas,
      h("div", { class: "rest" }, rest),
    );
  }

  open() {
    this.#startReading();
    this.#title.focus();
  }

  close() {
    this.#reading.abort();
  }

  #startReading() {
    this.close();
    this.#reading = new AbortController();
    const { signal } = this.#reading;
    this.#title.textContent ||= "Reading…";
    this.#summary.ariaBusy = this.#atlas.ariaBusy = "true";
    this.#ready = this.#read(signal)
      .catch((error) => signal.aborted || this.#refuse(error))
      .then(() => {
        if (!signal.aborted) this.#summary.ariaBusy = this.#atlas.ariaBusy = null;
      });
  }

  async #read(signal) {
    const { instance, size, notes, warnings, gaps = [], lacking } = await this.source.read(signal);
    const network = await readNetwork(instance, signal);
    signal.throwIfAborted();
    this.#instance = instance;
    this.#name.placeholder = instance.name ?? "";
    this.#title.textContent = instance.name || "Your instance";
    fill(
      this.#summary,
      figures([
        ["Nodes", figure(size.nodes)],
        ["Links", figure(size.links)],
        ["Demands", figure(size.demands)],
        ["Memory", bytes(size.memory_bytes)],
      ]),
    );
    fill(
      this.#warnings,
      warnings.map((warning) => h("p", { class: "warning" }, warning)),
    );
    fill(
      this.#notes,
      notes.map((note) => h("li", {}, note)),
    );
    fill(this.#atlas, mapWithGaps(network, gaps, signal).element);
    this.#offerOptions(instance.options);
    clearProblem(this.#box, this.source.element);
    if (lacking) this.#withhold(lacking);
  }

  /** What the user has typed stays, unless the files bring other options. */
  #offerOptions(given = {}) {
    this.#solveForm.hidden = false;
    if (JSON.stringify(given) === this.#givenOptions) return;
    this.#givenOptions = JSON.stringify(given);
    this.#options = optionFields(given);
    fill(
      this.#solveForm,
      field("Name", this.#name, { pointer: "/name" }),
      this.#options.element,
      this.#solveBox,
      this.#solveButton,
    );
  }

  #refuse(error) {
    this.#title.textContent = "Not ready to solve yet";
    for (const part of [this.#summary, this.#warnings, this.#notes]) fill(part);
    fill(this.#atlas, h("p", { class: "empty" }, "The map appears once the instance can be read."));
    this.#withhold(error);
  }

  #withhold(error) {
    this.#instance = null;
    this.#solveForm.hidden = true;
    showProblem(error, this.#box, this.source.element);
  }

  async #solve() {
    await this.#ready;
    if (!this.#instance) return;
    const options = { ...this.#instance.options, ...this.#options.read() };
    const name = this.#name.value.trim() || this.#instance.name;
    openJob(await call("jobs", { json: { ...this.#instance, name, options }, query: this.#options.query() }));
  }
}

/** Each gap is the end of a line that nearly meets another. */
function mapWithGaps(network, gaps, signal) {
  const map = new NetworkMap(network, signal);
  if (gaps.length) {
    const picture = candidatesPicture(network);
    const key = ["highlight", `${count(gaps.length, "loose end")}, near another line`];
    map.show({ ...picture, keys: [...picture.keys, key] });
    map.mark({ nodes: gaps.map(({ node }) => network.nodeById.get(node)).filter(Boolean) });
  }
  return map;
}
