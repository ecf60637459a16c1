// The forms that change a link's costs, and that describe a new candidate.

import { Problem } from "../api.js";
import { h } from "../dom.js";
import { ask, field, nodeSuggestions, numberIn, numberInput } from "../forms.js";
import { distance } from "../network/network.js";
import { linkTitle, titled } from "../words.js";
import { FIELDS } from "./edits.js";

const BLANKS = { reverse_unit_cost: "The same", capacity: "No limit", project: "None" };

export function editLink(link, edits) {
  const isOffered = (key) =>
    link.status === "existing" && ["build_cost", "project"].includes(key)
      ? false
      : key !== "reverse_unit_cost" || !link.directed;
  // Rounded as it is shown, so that a cost that a rate gave is not sent back as a change.
  const own = (key) =>
    typeof link[FIELDS[key][1]] === "number" ? rounded(link[FIELDS[key][1]], 12) : link[FIELDS[key][1]];
  const keys = Object.keys(FIELDS).filter(isOffered);
  const inputs = inputsFor(keys, {
    ...Object.fromEntries(keys.map((key) => [key, own(key)])),
    ...edits.fieldsOf(link),
  });
  const save = () =>
    edits.set(link, Object.fromEntries(valuesOf(inputs).filter(([key, value]) => value !== own(key))));
  ask(linkTitle(link), h("div", { class: "fields" }, fieldsOf(inputs, edits.measures)), "Apply", save);
}

/** `link` has its ends if they were picked on the map, and is one of `edits` if it is being changed. */
export function editNewLink(link, network, edits, onSave) {
  const given = edits.fieldsOf(link);
  const list = nodeSuggestions(network);
  const ends = [link.tail, link.head].map((node) =>
    h("input", { list: list.id, required: true, value: node?.id }),
  );
  const name = h("input", { value: given.id, placeholder: "Optional", autocomplete: "off" });
  const length = numberInput(given.length);
  const oneWay = h("input", { type: "checkbox", checked: given.directed });
  const inputs = inputsFor(["build_cost", "unit_cost", "capacity", "project"], given);
  const note = h("p", { class: "hint" });
  const typed = new Set(given.unit_cost === undefined ? [] : [length, inputs.build_cost, inputs.unit_cost]);

  function estimate() {
    const guess = estimates(
      network,
      ...ends.map((end) => network.nodeById.get(end.value)),
      typed.has(length) && numberIn(length),
    );
    const blanks = [
      [length, guess.length],
      [inputs.build_cost, guess.buildCost],
      [inputs.unit_cost, guess.unitCost],
    ].filter(([input]) => !typed.has(input));
    for (const [input, value] of blanks) input.value = rounded(value, 3) ?? "";
    note.textContent = blanks.some(([input]) => input.value)
      ? `Length and costs start as estimates, in proportion to the study's other links. Check them.`
      : "";
  }

  function save() {
    const [tail, head] = ends.map((end) => network.nodeById.get(end.value));
    const id = name.value.trim();
    const isTaken =
      network.linkById.has(id) || edits.list().some((edit) => edit.link !== link && edit.link.id === id);
    const errors = [
      !tail && { pointer: "/from", detail: "there is no such node" },
      (!head || head === tail) && {
        pointer: "/to",
        detail: head ? "choose another node" : "there is no such node",
      },
      isTaken && { pointer: "/id", detail: "another link has this name" },
    ].filter(Boolean);
    if (errors.length) throw new Problem(422, { errors });
    const fields = [
      ...valuesOf(inputs),
      ["id", id || null],
      ["length", numberIn(length)],
      ["directed", oneWay.checked || null],
    ];
    Object.assign(link, {
      tail,
      head,
      id: id || null,
      name: id || null,
      directed: oneWay.checked,
      isNew: true,
      box: null,
    });
    edits.set(link, Object.fromEntries(fields.filter(([, value]) => value !== null)));
    onSave(link);
  }

  const oninput = (event) => {
    typed.add(event.target);
    estimate();
  };
  const fields = h(
    "div",
    { class: "fields", oninput },
    field("From", ends[0], { pointer: "/from" }),
    field("To", ends[1], { pointer: "/to" }),
    field("Name", name, { pointer: "/id" }),
    field(titled("Length", edits.measures.length), length),
    fieldsOf(inputs, edits.measures),
  );
  estimate();
  ask(
    "A new candidate",
    [fields, list, h("label", { class: "check" }, oneWay, "One-way"), note],
    "Apply",
    save,
  );
  if (link.tail) name.focus();
}

/** By the median proportions of the other links, since coordinates, lengths and costs may each have their own unit. */
function estimates({ sketch, geographic }, tail, head, givenLength) {
  const median = (proportion) => {
    const values = Float64Array.from(
      sketch.map(proportion).filter((value) => value > 0 && value < Infinity),
    ).sort();
    return values[values.length >> 1];
  };
  const straight = tail && head ? distance(tail, head, geographic) : NaN;
  const length =
    givenLength || straight * median((link) => link.length / distance(link.tail, link.head, geographic));
  const cost = (key) => length * median((link) => link[key] / link.length);
  return { length, buildCost: cost("buildCost"), unitCost: cost("unitCost") };
}

function rounded(value, digits) {
  return Number.isFinite(value) ? Number(value.toPrecision(digits)) : null;
}

function inputsFor(keys, values) {
  const input = (key) =>
    key === "project"
      ? h("input", { value: values[key], placeholder: BLANKS[key], autocomplete: "off" })
      : numberInput(values[key], { placeholder: BLANKS[key], required: !BLANKS[key] });
  return Object.fromEntries(keys.map((key) => [key, input(key)]));
}

function fieldsOf(inputs, measures) {
  return Object.entries(inputs).map(([key, input]) =>
    field(titled(FIELDS[key][0], measures[FIELDS[key][2]]), input),
  );
}

function valuesOf(inputs) {
  return Object.entries(inputs).map(([key, input]) => [
    key,
    key === "project" ? input.value.trim() || null : numberIn(input),
  ]);
}
