// The changes to links that a what-if will make.

import { linkName, measured } from "../words.js";

/** The statuses that a what-if can give a link, and the verb for each. */
export const VERBS = { required: "Force", forbidden: "Forbid", candidate: "Allow" };
/** The fields that can be edited, with the page's name for each, the link's own property, and its measure. */
export const FIELDS = {
  build_cost: ["Build cost", "buildCost", "build_cost"],
  unit_cost: ["Unit cost", "unitCost", "unit_cost"],
  reverse_unit_cost: ["Unit cost back", "reverseUnitCost", "unit_cost"],
  capacity: ["Capacity", "capacity", "amount"],
  project: ["Project", "project"],
};
const STATUS_MARKS = { required: ["+", "added"], forbidden: ["×", "dropped"], candidate: ["?", "ink"] };
const IN_A_NAME = { required: "forcing", forbidden: "without", candidate: "allowing" };

export class Edits {
  /** New statuses, by the link that was chosen. Its project goes with it. */
  #statuses = new Map();
  /** By link, the fields that differ; for a link that was drawn, all of them. */
  #fields = new Map();
  #onChange;

  constructor(measures, onChange) {
    this.measures = measures;
    this.#onChange = onChange;
  }

  get size() {
    return this.#statuses.size + this.#fields.size;
  }

  statusOf(link) {
    return withItsProject(link)
      .map((member) => this.#statuses.get(member))
      .find(Boolean);
  }

  fieldsOf(link) {
    return this.#fields.get(link) ?? {};
  }

  /** Give a link and its project this status, or take the change back if it already has it. */
  toggle(link, status) {
    const had = this.statusOf(link);
    for (const member of withItsProject(link)) this.#statuses.delete(member);
    if (had !== status) this.#statuses.set(link, status);
    this.#onChange();
  }

  /** With no fields, the link is as it was, or if it was drawn, is gone. */
  set(link, fields) {
    if (Object.keys(fields).length) this.#fields.set(link, fields);
    else this.#fields.delete(link);
    this.#onChange();
  }

  /** Each edit as the list, the map and the new job's name have it. */
  list() {
    const name = (link) => link.name ?? linkName(link);
    const statuses = Array.from(this.#statuses, ([link, status]) => {
      const [[sign, colour], subject] = [STATUS_MARKS[status], link.project ?? name(link)];
      const undo = () => this.toggle(link, status);
      return {
        link,
        links: withItsProject(link).filter(({ tail, head }) => tail !== head),
        verb: VERBS[status],
        subject,
        sign,
        colour,
        undo,
        brief: `${IN_A_NAME[status]} ${subject}`,
      };
    });
    const others = Array.from(this.#fields, ([link, fields]) => ({
      link,
      links: [link],
      verb: link.isNew ? "Add" : "Change",
      subject: name(link),
      detail: this.inWords(fields),
      sign: link.isNew ? "+" : "≠",
      colour: "drawn",
      undo: () => this.set(link, {}),
      brief: link.isNew ? `offering ${name(link)}` : `${name(link)} ${this.inWords(fields)}`,
    }));
    return [...statuses, ...others];
  }

  inWords(fields) {
    const word = (key, value) =>
      value === null
        ? "none"
        : typeof value === "string"
          ? value
          : measured(value, this.measures[FIELDS[key][2]]);
    const known = Object.entries(fields).filter(([key]) => FIELDS[key]);
    return known.map(([key, value]) => `${FIELDS[key][0].toLowerCase()} ${word(key, value)}`).join(", ");
  }

  /** As a scenario takes them. */
  toJSON() {
    const [links, added] = [new Map(), []];
    for (const [link, status] of this.#statuses)
      for (const { id } of withItsProject(link)) links.set(id, { status });
    for (const [link, fields] of this.#fields) {
      if (link.isNew) added.push({ from: link.tail.id, to: link.head.id, ...fields });
      else links.set(link.id, { ...links.get(link.id), ...fields });
    }
    return { links: Object.fromEntries(links), add_links: added };
  }
}

function withItsProject(link) {
  return link.together ?? [link];
}
