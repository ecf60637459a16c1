// The user's files as the source of a draft. The service reads them again whenever anything changes.

import { call, Problem } from "../api.js";
import { button, fill, h } from "../dom.js";
import { sentence } from "../words.js";
import { advice } from "./advice.js";
import { fileChooser } from "./dropzone.js";
import { ReadSettings } from "./read-settings.js";

const MOST_AT_FIELDS = 2;
/** Where only this setting is missing, these give the same map, so that it can be shown beside the refusal. */
const STAND_INS = { build_per_length: { build_per_length: "0" }, join_within: { skip_unreachable: "true" } };

export class FileSource {
  onChange = () => {};
  #files = new Map();
  heading = h("div", { class: "file-list" });
  #settings = new ReadSettings(() => this.onChange());

  constructor(files) {
    this.element = this.#settings.element;
    this.add(files);
  }

  /** A file with the name of an earlier one replaces it, as when it has been corrected. */
  add(files) {
    for (const file of files) this.#files.set(file.name, file);
    this.#changed();
  }

  async read(signal) {
    try {
      return await this.#import(signal);
    } catch (error) {
      const faults = error.errors ?? [];
      if (error.found?.length) this.#settings.offer(error.found, []);
      for (const fault of faults) {
        const [pointer] = (fault.remedies ?? []).map((remedy) => this.#settings.ask(remedy));
        // The detail names the file and the row, so a pointer is of use only to find a field. A long list of
        // faults would push that field's neighbours out of sight.
        fault.pointer = faults.length <= MOST_AT_FIELDS ? (pointer ?? "") : "";
        fault.content = this.#advice(sentence(fault.detail));
      }
      const standIn = STAND_INS[faults[0]?.setting];
      if (!standIn || faults.some((fault) => fault.setting !== faults[0].setting)) throw error;
      const preview = await this.#import(signal, standIn).catch(() => Promise.reject(error));
      // The refusal has said where the gaps are, and no demand is really left out.
      return {
        ...preview,
        notes: [],
        warnings: standIn.skip_unreachable ? [] : preview.warnings,
        lacking: error,
      };
    }
  }

  async #import(signal, standIn = {}) {
    if (!this.#files.size) throw new Problem(422, { detail: "Add at least one file." });
    const body = new FormData();
    for (const [name, value] of this.#settings.entries()) body.append(name, value);
    for (const [name, value] of Object.entries(standIn)) body.set(name, value);
    for (const file of this.#files.values()) body.append("files", await stillReadable(file));
    const imported = await call("instances/import", { method: "POST", body, signal });
    this.#settings.offer(imported.found, imported.tables);
    this.#settings.showUnits(imported.terms);
    return {
      ...imported,
      instance: { ...imported.instance, provenance: imported.provenance },
      notes: imported.notes.map(this.#advice),
      warnings: imported.warnings.map(this.#advice),
    };
  }

  #advice = (text) => advice(text, (setting, role) => this.#settings.reveal(setting, role));

  #changed() {
    const chip = (name) => {
      const remove = () => {
        this.#files.delete(name);
        this.#changed();
      };
      return button(name, remove, { class: "chip removable", "aria-label": `Remove ${name}` });
    };
    const more = fileChooser("Add files", (files) => this.add(files), { class: "chip", "data-key": "add" });
    fill(this.heading, Array.from(this.#files.keys(), chip), more);
    this.onChange();
  }
}

/** A browser refuses to read a file that has been saved again, which would look like a lost connection. */
async function stillReadable(file) {
  try {
    await file.slice(0, 1).arrayBuffer();
    return file;
  } catch {
    throw new Problem(422, { detail: `${file.name} has changed or moved. Add it again.` });
  }
}
