// Parts that the tables share.

import { button, h } from "./dom.js";
import { figure } from "./words.js";

export const PAGE_SIZE = 15;

export function table(label, headings, rows) {
  const body = [h("thead", {}, h("tr", {}, headings)), h("tbody", {}, rows)];
  return h("div", { class: "table" }, h("table", { "aria-label": label }, body));
}

export function heading(content, attributes = {}) {
  return h("th", { scope: "col", ...attributes }, content);
}

export function numberCell(value) {
  return h("td", { class: "number" }, figure(value));
}

/** A row that is chosen by a click anywhere on it, or by keyboard through its first cell. */
export function choosableRow(name, cells, { key, chosen, onChoose }) {
  const opener = h(
    "button",
    { type: "button", class: "plain", "data-key": key, "aria-pressed": String(chosen) },
    name,
  );
  const first = h("th", { scope: "row" }, opener);
  return h("tr", { class: chosen ? "choosable chosen" : "choosable", onclick: onChoose }, first, cells);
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
