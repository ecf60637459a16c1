// A sweep's points, and which of them build each link or project.

import { h } from "../dom.js";
import { choosableRow, heading, numberCell, numberHeading, sortedTable, table } from "../table.js";
import { linkName, percent, valueText } from "../words.js";

export function pointTable({ vary, points, chosen, measures }, onChoose) {
  const unserved = points.some((point) => point.unserved_amount > 0);
  const headings = [
    heading(vary.label),
    numberHeading("Build cost", measures.build_cost),
    numberHeading("Total cost", measures.total_cost),
    unserved && numberHeading("Unserved", measures.amount),
    numberHeading("Gap"),
  ];
  const row = (point) => {
    const cells =
      point.total === null
        ? h("td", { class: "number hint", colspan: 3 + unserved }, point.outcome)
        : [
            numberCell(point.build_cost),
            numberCell(point.total),
            unserved && numberCell(point.unserved_amount),
            h("td", { class: "number" }, percent(point.gap)),
          ];
    const behaviour = { key: point.job_id, chosen: point === chosen, onChoose: () => onChoose(point) };
    return choosableRow(valueText(vary, point.value), cells, behaviour);
  };
  return table("Points", headings, points.map(row));
}

export function choiceTable(onChoose) {
  let state;
  const name = ({ kind, id, links: [link] }) =>
    kind === "project" || !link ? id : (link.name ?? linkName(link));
  const columns = {
    Candidate: { value: (choice) => name(choice).toLowerCase() },
    "Built at": { value: (choice) => choice.points.length, number: true },
  };
  const row = (choice) =>
    choosableRow(name(choice), h("td", { class: "number wraps" }, where(choice, state)), {
      key: `${choice.kind} ${choice.id}`,
      chosen: choice.links.includes(state.link),
      onChoose: () => onChoose(choice.links[0]),
      note: choice.kind === "project" ? "project" : choice.links[0]?.name && linkName(choice.links[0]),
    });
  const body = sortedTable("What is built where", columns, row, "Built at");
  return {
    element: body.element,
    show(given) {
      state = given;
      body.show([...state.choices], "Nothing is built at any point so far.");
      body.turnTo((choice) => choice.links.includes(state.link));
    },
  };
}

/** Runs of points that follow one another, among those with a design. */
export function where(choice, { vary, points }) {
  const solved = points.flatMap((point, k) =>
    point.total === null ? [] : [{ value: point.value, builds: choice.points.includes(k) }],
  );
  if (solved.every(({ builds }) => builds)) return `every ${vary.each}`;
  const runs = [];
  solved.forEach(({ value, builds }, k) => {
    if (builds && !solved[k - 1]?.builds) runs.push([]);
    if (builds) runs.at(-1).push(valueText(vary, value));
  });
  return runs.map((run) => (run.length > 1 ? `${run[0]}–${run.at(-1)}` : run[0])).join("; ");
}
