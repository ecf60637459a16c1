// Parts that the tables share.

import { button, fill, h } from "./dom.js";
import { figure, measured, unitOf } from "./words.js";

export const PAGE_SIZE = 15;

export function table(label, headings, rows) {
  const body = [h("thead", {}, h("tr", {}, headings)), h("tbody", {}, rows)];
  return h("div", { class: "table" }, h("table", { "aria-label": label }, body));
}

export function heading(content, attributes = {}) {
  return h("th", { scope: "col", ...attributes }, content);
}

export function numberHeading(content, measure = null) {
  return heading([content, unitNote(measure)], { class: "number" });
}

function unitNote(measure) {
  return Boolean(unitOf(measure)) && h("span", { class: "hint" }, unitOf(measure));
}

export function numberCell(value, note = null) {
  return h("td", { class: "number" }, measured(value), note !== null && h("span", { class: "hint" }, note));
}

/** A row that is chosen by a click anywhere on it, or by keyboard through its first cell. While it is, its `actions` follow it. */
export function choosableRow(name, cells, { key, chosen, onChoose, note = null, actions = null }) {
  const opener = h(
    "button",
    { type: "button", class: "plain", "data-key": key, "aria-pressed": String(chosen) },
    name,
  );
  const first = h("th", { scope: "row" }, opener, Boolean(note) && h("span", { class: "hint" }, note));
  const row = h("tr", { class: chosen ? "choosable chosen" : "choosable", onclick: onChoose }, first, cells);
  if (!chosen || !actions) return row;
  const buttons = h("div", { class: "actions" }, actions());
  return [row, h("tr", { class: "chosen doing" }, h("td", { colspan: row.children.length }, buttons))];
}

export function pager(offset, total, onMove) {
  if (total <= PAGE_SIZE) return null;
  const step = (label, to) => {
    const possible = to >= 0 && to < total;
    return button(label, () => possible && onMove(to), {
      "data-key": label,
      "aria-disabled": !possible && "true",
    });
  };
  const range = `${figure(offset + 1)}–${figure(Math.min(offset + PAGE_SIZE, total))} of ${figure(total)}`;
  const steps = [step("Previous", offset - PAGE_SIZE), step("Next", offset + PAGE_SIZE)];
  return h("div", { class: "pager" }, h("span", {}, range), steps);
}

/**
 * A table that sorts and turns pages by itself. Each of `columns` has a `value` to sort by, and may be a `number` in a `measure`.
 * `order` is the name of the first to sort by, if any.
 */
export function sortedTable(label, columns, rowOf, order) {
  const element = h("div");
  let [items, offset, empty, descending] = [[], 0, "", columns[order]?.number];

  function sort() {
    if (!order) return;
    const keyed = items.map((item) => [columns[order].value(item), item]);
    keyed.sort(([a], [b]) => (a === b ? 0 : a < b === Boolean(descending) ? 1 : -1));
    items = keyed.map(([, item]) => item);
  }

  function sortHeading([name, { number, measure }]) {
    const onclick = () => {
      [order, descending] = [name, order === name ? !descending : number];
      sort();
      turnTo(0);
    };
    const direction = order === name && (descending ? "descending" : "ascending");
    const control = button(name, onclick, { class: "plain", "data-key": name });
    return heading([control, unitNote(measure)], { "aria-sort": direction, class: number && "number" });
  }

  function turnTo(from) {
    offset = from < items.length ? from : 0;
    if (!items.length) return fill(element, empty && h("p", { class: "empty" }, empty));
    const rows = items.slice(offset, offset + PAGE_SIZE).map(rowOf);
    fill(
      element,
      table(label, Object.entries(columns).map(sortHeading), rows),
      pager(offset, items.length, turnTo),
    );
  }

  return {
    element,
    show(given, ifNone, from = offset) {
      [items, empty] = [given, ifNone];
      sort();
      turnTo(from);
    },
    /** Draw the rows again, on the page of the item that passes `test` if there is one. */
    turnTo(test) {
      const position = items.findIndex(test);
      turnTo(position < 0 ? offset : position - (position % PAGE_SIZE));
    },
  };
}
