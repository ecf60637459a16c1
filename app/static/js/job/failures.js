// The links whose failure would cut most demand off, and those whose failure would cost most.

import { fill, h } from "../dom.js";
import { choosableRow, heading, numberCell, numberHeading, PAGE_SIZE, table } from "../table.js";
import { count, figure, yearlyNote } from "../words.js";
import { askedPanel } from "./asked-panel.js";

export function failuresPanel(watched, onChoose, actionsFor) {
  const { measures } = watched.terms;
  const body = h("div", { class: "stack" });
  let [found, chosen] = [null, null];

  function failureRow(failure) {
    const link = watched.network.linkById.get(failure.id);
    const cells = [
      numberCell(failure.cut_off || failure.flow),
      failure.loss === null
        ? h("td", { class: "number" }, failure.cut_off ? "No route" : "No room")
        : numberCell(failure.loss, yearlyNote(failure.yearly_loss, failure.loss, measures)),
    ];
    return choosableRow(failure.name, cells, {
      key: `failure ${failure.id}`,
      chosen: link === chosen,
      onChoose: () => onChoose(link),
      note: failure.existing ? "Existing" : "New",
      actions: () => actionsFor(link),
    });
  }

  function part(title, amount, failures) {
    const headings = [
      heading("Link"),
      numberHeading(amount, measures.amount),
      numberHeading("Loss", measures.routing_cost),
    ];
    return failures.length > 0 && [h("h3", {}, title), table(title, headings, failures.map(failureRow))];
  }

  function show() {
    const { examined, total, cutting, costliest } = found;
    const scope = `${examined < total ? `The ${figure(examined)} likeliest of ` : ""}${count(total, "link")} in use`;
    fill(
      body,
      h("p", {}, `${scope}, each failing by itself with nothing built in its place.`),
      part("Would cut demand off", "Cut off", cutting),
      part("Would cost most", "Flow", costliest),
      !cutting.length &&
        !costliest.length &&
        h("p", { class: "empty" }, "No single failure would cost anything."),
    );
  }

  const panel = askedPanel(watched, body, async () => {
    found = await watched.call("/failures", { query: { limit: PAGE_SIZE } });
    show();
  });
  const mark = (link) => {
    chosen = link;
    if (found) show();
  };
  return { ...panel, mark };
}
