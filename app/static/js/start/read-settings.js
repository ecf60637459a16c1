// The form that says how files are read. It grows a field for each column or table that can be chosen.

import { fill, h } from "../dom.js";
import { choice, field, numberInput } from "../forms.js";
import { CHOICES, GROUPS, LISTS, mappingLabel, NUMBER_HINTS, ROLES, SETTINGS, TEXTS } from "./vocabulary.js";

const TYPING_PAUSE_MS = 600;

export class ReadSettings {
  /** The selects for columns and tables, by pointer. */
  #mappings = new Map();
  #asked = h("div", { class: "fields asked" });
  /** The fields for each kind of table's columns. */
  #columns = Object.fromEntries(Object.keys(ROLES).map((kind) => [kind, h("div", { class: "fields" })]));

  constructor(onChange) {
    const fieldFor = (name) => field(SETTINGS[name], controlFor(name), { pointer: `/${name}` });
    const fold = (title, content) => h("details", {}, h("summary", {}, title), content);
    const groups = Object.entries(GROUPS).map(([title, names]) => [
      title,
      h("div", { class: "stack" }, h("div", { class: "fields" }, Object.keys(names).map(fieldFor))),
    ]);
    const columns = Object.entries(this.#columns).map(([kind, fields]) => fold(`Columns of ${kind}`, fields));
    groups.at(-1)[1].append(...columns);
    this.element = h(
      "form",
      { class: "stack", onsubmit: (event) => event.preventDefault() },
      fieldFor("build_per_length"),
      this.#asked,
      groups.map(([title, content]) => fold(title, content)),
    );

    let [typing, last] = [null, ""];
    const settle = () => {
      if (String(this.entries()) === last) return;
      last = String(this.entries());
      onChange();
    };
    this.element.addEventListener("change", settle);
    this.element.addEventListener("input", () => {
      clearTimeout(typing);
      typing = setTimeout(settle, TYPING_PAUSE_MS);
    });
  }

  /** What has been set, as the import's form fields. */
  entries() {
    return [...new FormData(this.element)]
      .flatMap(([name, value]) => (LISTS.includes(name) ? value.split(";") : [value]).map((v) => [name, v]))
      .map(([name, value]) => [name, value.trim()])
      .filter(([, value]) => value !== "");
  }

  /** Let the user choose other columns than those that were taken, or one of several tables. */
  offerColumns(tables) {
    for (const kind of Object.keys(ROLES)) {
      const own = tables.filter((table) => table.kind === kind);
      const columns = own.flatMap((table) => table.columns);
      if (own.length > 1) {
        const names = own.map((table) => table.source);
        this.#offer(this.#asked, "table", kind, names, "All of them");
      }
      // Loads at sites are the demand, and have its unserved costs.
      const hasLoads = own.some((table) => table.roles.load);
      const roles = [...Object.keys(ROLES[kind]), ...(hasLoads ? ["unserved_cost", "unserved_total"] : [])];
      for (const role of columns.length ? roles : []) {
        const taken = own.find((table) => table.roles[role])?.roles[role];
        this.#offer(this.#columns[kind], "column", role, columns, taken ?? "None");
      }
    }
  }

  /** Make sure that there is a field to answer this fault, and return that field's pointer. */
  ask({ setting, role, choices = [] }) {
    if (setting === "cost_column") [setting, role] = ["column", "unit_cost"];
    if (setting === "build_per_length" && choices.length) {
      this.#offer(this.#asked, "column", "build_cost", choices, "None");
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
  if (TEXTS[name]) return h("input", { name, placeholder: `As in ${TEXTS[name]}` });
  return numberInput(null, { name, placeholder: NUMBER_HINTS[name] ?? "From the files" });
}
