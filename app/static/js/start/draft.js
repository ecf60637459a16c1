// An instance before it is solved: what was read, its map, what is missing, and the options.

import { call } from "../api.js";
import { figures, fill, h } from "../dom.js";
import { attempt, clearProblem, problemBox, showProblem } from "../forms.js";
import { NetworkMap } from "../map/map.js";
import { readNetwork } from "../network/network.js";
import { optionFields } from "../options.js";
import { openJob } from "../status.js";
import { bytes, figure } from "../words.js";

/**
 * A source's `read(signal)` gives `{ instance, size, notes, warnings }`, with a `lacking` problem if that is
 * only a preview. It may have an `element` of its own settings, and call `onChange` to be read again.
 */
export class Draft {
  #title = h("h2", { tabindex: -1 });
  #box = problemBox();
  #summary = h("div", { class: "stack summary", role: "status" });
  #notes = h("ul", { class: "notes", "aria-label": "What was read and assumed" });
  #atlas = h("div", { class: "card atlas" });
  #solveForm = h("form", { class: "stack solve", hidden: true });
  #solveBox = problemBox();
  #solveButton = h("button", { class: "primary" }, "Solve");
  #reading = new AbortController();
  #ready;
  #instance;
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
      this.#notes,
    );
    this.element = h("section", { class: "draft", "aria-label": "Instance to solve" }, side, this.#atlas);
  }

  open() {
    this.#startReading();
    this.#title.focus();
    this.#ready.then(() => this.element.scrollIntoView({ block: "nearest" }));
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
    const { instance, size, notes, warnings, lacking } = await this.source.read(signal);
    this.#instance = instance;
    this.#title.textContent = instance.name || "Your instance";
    fill(
      this.#summary,
      figures([
        ["Nodes", figure(size.nodes)],
        ["Links", figure(size.links)],
        ["Demands", figure(size.demands)],
        ["Memory", bytes(size.memory_bytes)],
      ]),
      warnings.map((warning) => h("p", { class: "warning" }, warning)),
    );
    fill(
      this.#notes,
      notes.map((note) => h("li", {}, note)),
    );
    fill(this.#atlas, new NetworkMap(readNetwork(instance), signal).element);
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
    fill(this.#solveForm, this.#options.element, this.#solveBox, this.#solveButton);
  }

  #refuse(error) {
    this.#title.textContent = "Not ready to solve yet";
    fill(this.#summary);
    fill(this.#notes);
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
    openJob(await call("jobs", { json: { ...this.#instance, options }, signal: this.#signal }));
  }
}
