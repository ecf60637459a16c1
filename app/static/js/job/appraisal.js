// What each candidate link or project is worth, built or rejected.

import { allPages, hasEnded } from "../api.js";
import { button, fill, h } from "../dom.js";
import { choice, clearProblem, problemBox, showProblem } from "../forms.js";
import { swatch } from "../map/legend.js";
import { linksOfChoice } from "../network/network.js";
import { choosableRow, numberCell, sortedTable } from "../table.js";
import { count, figure, linkName, measured, roughly, yearlyNote } from "../words.js";

// With more candidates than this the work can take minutes, so it waits to be asked for.
const MOST_UNASKED = { plain: 1000, withCapacities: 100 };
const SCOPES = [
  ["all", "Built and rejected"],
  ["built", "Built"],
  ["rejected", "Rejected"],
];

/** A row's benefit-cost ratio: in money if that is known, for the build weight may not be the units' own. */
export function ratioOf(row) {
  return row.money?.benefit_cost_ratio ?? row.ratio;
}

function columnsIn(measures) {
  return {
    Candidate: { value: ({ name }) => name.toLowerCase() },
    "Build cost": { value: (row) => row.build_cost, number: true, measure: measures.build_cost },
    Benefit: { value: ({ benefit }) => benefit ?? Infinity, number: true, measure: measures.routing_cost },
    Ratio: { value: (row) => ratioOf(row) ?? (row.benefit === 0 ? 0 : Infinity), number: true },
  };
}

export function appraisalTable(watched, onChoose, actionsFor) {
  const { measures } = watched.terms;
  const search = h("input", { type: "search", placeholder: "Name", "aria-label": "Find a candidate" });
  const scope = choice(SCOPES, "all", { "aria-label": "Which candidates" });
  const filters = h("div", { class: "filters", hidden: true }, search, scope);
  const [body, state, box] = [
    sortedTable("Appraisal", columnsIn(measures), choiceRow, "Ratio"),
    h("div", { class: "hint" }),
    problemBox(),
  ];
  /** The rows so far, by each of their links. */
  const byLink = new Map();
  let [rows, chosen] = [[], null];

  async function load() {
    clearProblem(box);
    fill(state, h("p", { class: "empty" }, "Appraising…"));
    const onPage = (found, { total, build_weight: weight }) => {
      rows = found.map((row) => ({ ...row, links: linksOfChoice(watched.network, row) }));
      for (const row of rows) for (const link of row.links) byLink.set(link, row);
      filters.hidden = total < 10;
      arrange();
      fill(
        state,
        rows.length < total
          ? `Appraising: ${figure(rows.length)} of ${figure(total)} so far…`
          : total > 0 && explanation(rows, weight),
      );
    };
    const options = { query: { with_required: true }, signal: watched.signal, onPage };
    await allPages(`jobs/${watched.id}/appraisal`, "choices", options).catch((error) => {
      fill(state, button("Try again", load));
      showProblem(error, box);
    });
  }

  function arrange(from) {
    const text = search.value.trim().toLowerCase();
    const passes = (row) =>
      (scope.value === "all" || row.built === (scope.value === "built")) &&
      [row.name, row.id, about(row)].some((words) => words.toLowerCase().includes(text));
    body.show(rows.filter(passes), rows.length ? "No candidates match." : "There are no candidates.", from);
  }

  function choiceRow(row) {
    const [kind, verdict] = row.required
      ? ["required", "Required"]
      : row.built
        ? ["built", "Built"]
        : ["candidate", "Rejected"];
    const npv = row.money?.net_present_value;
    const cells = [
      numberCell(row.build_cost),
      row.benefit === null
        ? h("td", { class: "number" }, "Essential")
        : numberCell(row.benefit, yearlyNote(row.money?.yearly_benefit, row.benefit, measures)),
      h(
        "td",
        { class: "number" },
        ratio(ratioOf(row)),
        npv != null && h("span", { class: "hint" }, `NPV ${measured(npv, measures.money, roughly)}`),
      ),
    ];
    return choosableRow(row.name, cells, {
      key: `${row.kind} ${row.id}`,
      chosen: row.links.includes(chosen),
      onChoose: () => onChoose(row),
      note: [swatch(kind), [verdict, about(row) !== row.name && about(row)].filter(Boolean).join(" · ")],
      actions: () => actionsFor(chosen),
    });
  }

  function mark(link) {
    chosen = link;
    body.turnTo((row) => row.links.includes(link));
  }

  const wait = () => {
    const words =
      hasEnded(watched.job) && !watched.best && !watched.job.has_result
        ? "There is no design to appraise."
        : "Each candidate's benefit appears here once the run ends.";
    if (!watched.summary) fill(state, h("p", { class: "empty" }, words));
  };
  watched.on(["job"], wait);
  watched.on(["summary"], () => {
    const all = watched.summary?.built_count + watched.summary?.rejected_count;
    if (all <= MOST_UNASKED[watched.network.hasCapacities ? "withCapacities" : "plain"]) load();
    else if (all)
      fill(
        state,
        h("p", { class: "empty" }, button(`Appraise ${count(all, "candidate")}`, load, { class: "primary" })),
      );
  });
  for (const control of [search, scope]) control.addEventListener("input", () => arrange(0));
  wait();
  return {
    element: h("div", { class: "appraisal" }, filters, body.element, box, state),
    mark,
    of: (link) => byLink.get(link),
  };
}

function about({ kind, links }) {
  return kind === "project" || !links.length
    ? `project of ${count(links.length, "link")}`
    : linkName(links[0]);
}

/** Never rounded up to 1, which is the line between paying and not. */
export function ratio(value) {
  return value === null
    ? "–"
    : value >= 100 || value < 0.01
      ? figure(value)
      : (value < 1 ? Math.min(value, 0.99) : value).toFixed(2);
}

function explanation(rows, weight) {
  const weighted = weight === 1 ? "" : ` × ${figure(weight)}`;
  return [
    "The benefit is what a candidate saves in routing and unserved cost, with the rest of the design as it is, so benefits do not add up. ",
    rows.some((row) => row.money?.net_present_value != null)
      ? "The ratio is the present value of the benefit ÷ the capital: above 1, it pays for itself. NPV is their difference. "
      : weight
        ? `The ratio is benefit ÷ (build cost${weighted}): above 1, it pays for itself. `
        : "The ratio is benefit ÷ build cost, which only ranks, as the build weight is 0. ",
    rows.some((row) => row.benefit === null) &&
      "Essential means that the design cannot carry its demand without it. ",
    weight > 0 &&
      rows.some((row) => !row.built && ratioOf(row) > 1) &&
      "A rejected one above 1 was left out by the budget, or by a run that stopped early.",
  ];
}
