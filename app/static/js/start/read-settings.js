// The form that says how files are read. Its choices of columns and tables grow as the files become known.

import { fill, fold, h } from "../dom.js";
import { choice, field, numberInput } from "../forms.js";
import { titled, unitOf } from "../words.js";
import {
  CHOICES,
  GROUPS,
  labelOf,
  LISTS,
  NUMBER_HINTS,
  PERCENTAGES,
  ROLES,
  TEXTS,
  UNIT_KEYS,
  WITH_UNITS,
} from "./vocabulary.js";

const TYPING_PAUSE_MS = 600;
const NONE = "None";
/** Loads at sites are the demand, and have its unserved costs. */
const ALSO_OF_NODES = ["unserved_cost", "unserved_total", "geometry"];

export class ReadSettings {
  /** Every field, by pointer. */
  #fields = new Map();
  /** The names on offer to each select of a column or table, by pointer. */
  #offers = new Map();
  /** The fields that a refusal has called for. They stay here, so that none moves while it is in use. */
  #asked = h("div", { class: "fields asked" });

  constructor(onChange) {
    const fields = (list) => h("div", { class: "fields" }, list);
    const plain = (name) => this.#field(name, null, controlFor(name));
    const mapping = (setting, role) => this.#field(setting, role, h("select", { name: setting }));
    const kinds = Object.keys(ROLES);
    this.element = h(
      "form",
      { class: "stack settings", onsubmit: (event) => event.preventDefault() },
      this.#asked,
      Object.entries(GROUPS).map(([title, names]) => fold(title, fields(Object.keys(names).map(plain)))),
      fold(
        "Tables and columns",
        h(
          "div",
          { class: "stack" },
          fields(kinds.map((kind) => mapping("table", kind))),
          kinds.map((kind) =>
            fold(
              `Columns of ${kind}`,
              fields(Object.keys(ROLES[kind]).map((role) => mapping("column", role))),
            ),
          ),
        ),
      ),
    );
    this.offer([], []);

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
      .flatMap(([name, value]) =>
        (LISTS.includes(name) ? String(value).split(";") : [String(value)]).map((v) => [name, v]),
      )
      .map(([name, value]) => [name, value.trim()])
      .filter(([, value]) => value !== "")
      .map(([name, value]) => [name, PERCENTAGES.includes(name) ? `${value}%` : value]);
  }

  /** Give the fields their units, and show in each that is blank what the files' titles have told. */
  showUnits({ units, measures, variables }) {
    const part = (name, selector) => this.#fields.get(pointerOf(name)).querySelector(selector);
    for (const { key, label, measure } of variables.filter(({ key }) => WITH_UNITS.includes(key))) {
      part(key, "label").textContent = titled(label, measure);
    }
    for (const [name, measure] of [
      ["build_per_length", measures.build_cost],
      ["unit_per_length", measures.unit_cost],
    ]) {
      const per = units.length && `per ${units.length}`;
      part(name, ".hint").textContent = [unitOf(measure), per].filter(Boolean).join(" ");
    }
    for (const [name, key] of Object.entries(UNIT_KEYS)) {
      const [control, told] = [part(name, "input, select"), units[key]];
      if (control.value) continue;
      if (!CHOICES[name]) control.placeholder = told ?? `As in ${TEXTS[name]}`;
      else
        control.options[0].textContent = told
          ? `${CHOICES[name][told] ?? told} (from the files)`
          : "Automatic";
    }
  }

  /** Offer every table and column that was found, and say which were taken. */
  offer(found, used) {
    for (const [kind, roles] of Object.entries(ROLES)) {
      const taken = used.filter((table) => table.kind === kind).map(({ name }) => name);
      this.#fill(
        "table",
        kind,
        found.map(({ name }) => name),
        taken.join(", "),
      );
      for (const role of Object.keys(roles)) {
        const kinds = [kind, null, ...(ALSO_OF_NODES.includes(role) ? ["nodes"] : [])];
        const columns = found.filter((table) => kinds.includes(table.kind)).flatMap((table) => table.columns);
        this.#fill("column", role, columns, used.find((table) => table.roles[role])?.roles[role]);
      }
    }
  }

  /** Bring the field for a remedy into view, with its choices, and return its pointer. */
  ask({ setting, role, choices = [] }) {
    if (setting === "cost_column") [setting, role] = ["column", "unit_cost"];
    const pointer = pointerOf(setting, role);
    const element = this.#fields.get(pointer);
    if (!element) return "";
    if (role) this.#fill(setting, role, [...this.#offers.get(pointer), ...choices]);
    if (element.closest("details:not([open])")) this.#asked.append(element);
    // Where building is priced by length, so by default is carrying, which must not pass unseen.
    if (setting === "build_per_length") this.ask({ setting: "unit_per_length", role: null });
    return pointer;
  }

  reveal(setting, role) {
    const element = this.#fields.get(pointerOf(setting, role));
    for (const each of this.element.querySelectorAll("details")) each.open ||= each.contains(element);
    element?.querySelector("input, select").focus();
  }

  #field(setting, role, control) {
    const pointer = pointerOf(setting, role);
    return this.#fields
      .set(
        pointer,
        field(labelOf(setting, role), control, {
          pointer,
          hint: setting.endsWith("_per_length") ? " " : null,
        }),
      )
      .get(pointer);
  }

  /** Several tables may give one kind, so once one is chosen there is a select for another. */
  #fill(setting, role, offered, taken) {
    const element = this.#fields.get(pointerOf(setting, role));
    const names = [...new Set(offered)];
    this.#offers.set(pointerOf(setting, role), names);
    const selects = [...element.querySelectorAll("select")];
    const [first, last] = [selects[0], selects.at(-1)];
    if (setting === "table" && last.value && first.value !== `${role}=` && selects.length < names.length) {
      selects.push(h("select", { name: setting, "aria-label": `Another table of ${role}` }));
      last.after(selects.at(-1));
    }
    for (const select of selects) {
      const chosen = select.value;
      const unset = select !== first ? "No other" : taken && !chosen ? `${taken} (automatic)` : "Automatic";
      const values = new Set(
        [...names.map((name) => `${role}=${name}`), select === first && `${role}=`, chosen].filter(Boolean),
      );
      const option = (value) => h("option", { value }, value.slice(role.length + 1) || NONE);
      fill(select, h("option", { value: "" }, unset), Array.from(values, option));
      select.value = chosen;
    }
  }
}

function pointerOf(setting, role) {
  return role ? `/${setting}/${role}` : `/${setting}`;
}

function controlFor(name) {
  if (CHOICES[name]) {
    const { "": unset = "Automatic", ...others } = CHOICES[name];
    return choice([["", unset], ...Object.entries(others)], "", { name });
  }
  if (TEXTS[name]) return h("input", { name, placeholder: `As in ${TEXTS[name]}` });
  return numberInput(null, { name, placeholder: NUMBER_HINTS[name] ?? "From the files" });
}
