// The form that says how files are read. It grows a field for each column or table that can be chosen.

import { fill, h } from "../dom.js";
import { choice, field, numberInput } from "../forms.js";
import { CHOICES, mappingLabel, ROLES, SETTINGS } from "./vocabulary.js";

export class ReadSettings {
  /** The selects for columns and tables, by pointer. */
  #mappings = new Map();
  #asked = h("div", { class: "fields asked" });
  #offered = h("div", { class: "fields" });

  constructor(onChange) {
    const [rate, ...others] = Object.entries(SETTINGS).map(([name, label]) =>
      field(label, controlFor(name), { pointer: `/${name}` }),
    );
    const more = h("div", { class: "stack" }, h("div", { class: "fields" }, others), this.#offered);
    this.element = h(
      "form",
      { class: "stack", onchange: onChange, onsubmit: (event) => event.preventDefault() },
      rate,
      this.#asked,
      h("details", {}, h("summary", {}, "Columns, directions and other settings"), more),
    );
  }

  /** What has been set, as the import's form fields. */
  entries() {
    return [...new FormData(this.element)].filter(([, value]) => value !== "");
  }

  /** Let the user choose other columns than those that were taken. */
  offerColumns(tables) {
    for (const { kind, columns, roles } of tables.filter((table) => table.columns.length)) {
      for (const role of Object.keys(ROLES[kind] ?? {})) {
        this.#offer(
          this.#offered,
          "column",
          role,
          columns,
          roles[role] ? `${roles[role]} (found)` : "None found",
        );
      }
    }
  }

  /** Make sure that there is a field to answer this fault, and return that field's pointer. */
  ask({ setting, role, choices = [] }) {
    if (setting === "cost_column") [setting, role] = ["column", "unit_cost"];
    if (setting === "build_per_length" && choices.length) {
      this.#offer(this.#asked, "column", "build_cost", choices, "None: use the rate");
    }
    if (role && choices.length) this.#offer(this.#asked, setting, role, choices, "Choose…");
    return role ? `/${setting}/${role}` : `/${setting}`;
  }

  #offer(place, setting, role, names, unset) {
    const pointer = `/${setting}/${role}`;
    if (!this.#mappings.has(pointer)) {
      this.#mappings.set(pointer, h("select", { name: setting }));
      place.append(field(mappingLabel(setting, role), this.#mappings.get(pointer), { pointer }));
    }
    const select = this.#mappings.get(pointer);
    const chosen = select.value;
    const values = new Set([...names.map((name) => `${role}=${name}`), `${role}=`, chosen].filter(Boolean));
    const option = (value) => h("option", { value }, value.slice(role.length + 1) || "Use none");
    fill(select, h("option", { value: "" }, chosen ? "Automatic" : unset), Array.from(values, option));
    select.value = chosen;
  }
}

function controlFor(name) {
  if (CHOICES[name]) return choice([["", "Automatic"], ...Object.entries(CHOICES[name])], "", { name });
  if (name === "encoding") return h("input", { name, placeholder: "Automatic" });
  return numberInput(null, { name, placeholder: "From the files" });
}
