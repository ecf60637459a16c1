// An instance before it is solved: what was read, its map, what is missing, and the options.

import { call } from "../api.js";
import { figures, fill, h } from "../dom.js";
import { attempt, clearProblem, problemBox, showProblem } from "../forms.js";
import { NetworkMap } from "../map/map.js";
import { readNetwork } from "../network/network.js";
import { optionFields } from "../options.js";
import { openJob } from "../status.js";
import { bytes, figure } from "../words.js";

/** A source has `read(signal)`, and may have an `element` of its own settings and an `onChange` to set. */
export class Draft {
  #title = h("h2", { tabindex: -1 });
  #box = problemBox();
  #summary = h("div", { class: "stack summary", role: "status" });
  #atlas = h("div", { class: "card atlas" });
  #solveForm = h("form", { class: "stack solve", hidden: true });
  #solveBox = problemBox();
  #solveButton = h("button", { class: "primary" }, "Solve");
  #reading = new AbortController();
  #ready;
  #options;
  #givenOptions;
  #signal;

  constructor(source, signal) {
    this.source = source;
    this.#signal = signal;
    source.onChange = () => this.#startReading();
    const parts = { control: this.#solveButton, box: this.#solveBox, form: this.#solveForm };
    this.#solveForm.onsubmit = attempt(() => this.#solve(), parts);
    const side = h(
      "div",
      { class: "card stack" },
      this.#title,
      source.element,
      this.#box,
      this.#summary,
      this.#solveForm,
    );
    this.element = h("section", { class: "draft", "aria-label": "Instance to solve" }, side, this.#atlas);
  }

  open() {
    this.#startReading();
    this.#title.focus({ preventScroll: true });
    this.element.scrollIntoView({ block: "nearest" });
  }

  close() {
    this.#reading.abort();
  }

  #startReading() {
    this.close();
    this.#reading = new AbortController();
    const signal = AbortSignal.any([this.#signal, this.#reading.signal]);
    this.#title.textContent ||= "Reading…";
    this.#summary.ariaBusy = this.#atlas.ariaBusy = "true";
    this.#ready = this.#read(signal)
      .catch((error) => signal.aborted || this.#refuse(error))
      .then(() => {
        if (!signal.aborted) this.#summary.ariaBusy = this.#atlas.ariaBusy = null;
      });
  }

  async #read(signal) {
    const { instance, notes = [], warnings = [] } = await this.source.read(signal);
    // The options are checked on solving, where their fields can show what is wrong.
    const checked = await call("instances/validate", { json: { ...instance, options: {} }, signal });
    this.instance = instance;
    clearProblem(this.#box, this.source.element);
    this.#title.textContent = instance.name || "Your instance";
    fill(
      this.#summary,
      figures([
        ["Nodes", figure(checked.nodes)],
        ["Links", figure(checked.links)],
        ["Demands", figure(checked.demands)],
        ["Memory", bytes(checked.memory_bytes)],
      ]),
      list("notes", notes),
      list("notes warning", [...new Set([...warnings, ...checked.warnings])]),
    );
    fill(this.#atlas, new NetworkMap(readNetwork(instance), signal).element);
    this.#offerOptions(instance.options);
  }

  /** What the user has typed stays, unless the files bring other options. */
  #offerOptions(given = {}) {
    this.#solveForm.hidden = false;
    if (JSON.stringify(given) === this.#givenOptions) return;
    this.#givenOptions = JSON.stringify(given);
    this.#options = optionFields(given);
    fill(this.#solveForm, this.#options.element, this.#solveBox, this.#solveButton);
  }

  #refuse(error) {
    this.instance = null;
    this.#title.textContent = "Not ready to solve yet";
    this.#solveForm.hidden = true;
    fill(this.#summary);
    fill(this.#atlas, h("p", { class: "empty" }, "The map appears once the instance is complete."));
    showProblem(error, this.#box, this.source.element);
  }

  async #solve() {
    await this.#ready;
    if (!this.instance) return;
    const options = { ...this.instance.options, ...this.#options.read() };
    openJob(await call("jobs", { json: { ...this.instance, options }, signal: this.#signal }));
  }
}

function list(kind, lines) {
  return (
    lines.length > 0 &&
    h(
      "ul",
      { class: kind },
      lines.map((line) => h("li", {}, line)),
    )
  );
}
