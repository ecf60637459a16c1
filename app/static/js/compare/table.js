// The jobs side by side: their figures, the assumptions that differ, and the links that differ.

import { hasEnded } from "../api.js";
import { h } from "../dom.js";
import { isNoise, slack } from "../noise.js";
import { jobName } from "../status.js";
import { choosableRow, heading, sortedTable, table } from "../table.js";
import { difference, figure, linkName, measured, percent, roughly, unitOf } from "../words.js";
import { badgeOf } from "./rivals.js";

/** These say how a job was run, or repeat a row of figures. */
const UNTOLD = ["Search", "Budget", "Sunk cost", "Warning", "Build weight"];

export function letterBadge(position) {
  const { letter, colour } = badgeOf(position);
  const element = h("span", { class: "letter" }, letter);
  element.style.background = `var(--${colour})`;
  return element;
}

/** The pairs of places whose totals are closer than their gaps. */
export function noisyPairs(rivals) {
  const pairs = rivals.flatMap((_, second) => Array.from({ length: second }, (_, first) => [first, second]));
  return pairs.filter((pair) => {
    const [one, other] = pair.map((position) => rivals[position].summary);
    return one && other && isNoise(one.total_cost - other.total_cost, slack(one), slack(other));
  });
}

export function figureTable(rivals) {
  const base = rivals[0].summary;
  const noisy = new Set(noisyPairs(rivals).flatMap(([first, second]) => (first ? [] : [second])));
  const some = (key) => rivals.some(({ summary }) => summary?.[key]);
  const plain = (label, key, measure = null) => [
    label,
    (summary) => measured(summary[key], summary.measures[measure]),
  ];
  const inMoney = (label, key, measure) =>
    rivals.some(({ summary }) => summary?.money?.[key] != null) && [
      label,
      (summary) => measured(summary.money?.[key], summary.measures[measure], roughly),
    ];
  const against = ({ total_cost: total, measures }, position) =>
    position && base
      ? [
          difference(total - base.total_cost, total, measures.total_cost),
          noisy.has(position) && h("span", { class: "hint" }, "within the noise"),
        ]
      : "";
  const rows = [
    [
      "Total cost",
      (summary, position) => [
        h("strong", {}, measured(summary.total_cost, summary.measures.total_cost)),
        !hasEnded(rivals[position].job) && h("span", { class: "hint" }, "so far"),
      ],
    ],
    rivals.length > 1 && ["Against A", against],
    ["Gap", (summary) => percent(summary.gap)],
    ["Build cost", (summary) => measured(summary.build_cost, summary.measures.build_cost)],
    rivals.some(({ summary }) => summary?.budget != null) && [
      "Budget",
      ({ budget, measures }) => (budget === null ? "None" : measured(budget, measures.build_cost)),
    ],
    some("sunk_cost") && plain("Sunk cost", "sunk_cost", "total_cost"),
    plain("Routing cost", "routing_cost", "routing_cost"),
    some("unserved_amount") && plain("Unserved cost", "unserved_cost", "routing_cost"),
    some("unserved_amount") && plain("Unserved amount", "unserved_amount", "amount"),
    some("benefit") && plain("Benefit", "benefit", "routing_cost"),
    inMoney("Benefit a year", "yearly_benefit", "yearly_money"),
    inMoney("Revenue", "yearly_revenue", "yearly_money"),
    inMoney("Profit", "yearly_profit", "yearly_money"),
    inMoney("Net present value", "net_present_value", "money"),
    inMoney("Benefit-cost ratio", "benefit_cost_ratio", null),
    plain("New links", "built_links"),
    some("length") && [
      "Length",
      ({ length, length_unit: unit }) => [figure(length), unit].filter(Boolean).join(" "),
    ],
    some("full_links") && plain("Full links", "full_links"),
  ];
  const row = ([label, cell]) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, label),
      rivals.map(({ summary }, position) =>
        h("td", { class: "number" }, summary ? cell(summary, position) : "–"),
      ),
    );
  const headings = rivals.map(({ job }, position) =>
    heading(letterBadge(position), { class: "number", title: jobName(job) }),
  );
  return table("Comparison", [h("td"), headings], rows.filter(Boolean).map(row));
}

export function unlikeTerms(rivals) {
  const differs = (key) => new Set(rivals.flatMap(({ summary }) => summary?.[key] ?? [])).size > 1;
  const units = new Set(
    rivals.flatMap(({ summary }) => (summary ? [unitOf(summary.measures.total_cost)] : [])),
  );
  const what = [
    units.size > 1 && "units",
    differs("demand") && "demand",
    differs("build_weight") && "build weight",
  ].filter(Boolean);
  const words = `These jobs differ in ${what.join(" and ")}, so a lower total need not mean a better design.`;
  return what.length > 0 && h("p", { class: "hint" }, words);
}

export function unlikeAssumptions(rivals) {
  const known = rivals.flatMap(({ summary }, position) =>
    summary ? [{ position, rows: summary.assumptions }] : [],
  );
  const labels = new Set(known.flatMap(({ rows }) => rows.map(({ label }) => label)));
  const groups = [...labels]
    .filter((label) => !UNTOLD.includes(label))
    .flatMap((label) => {
      const byValue = Map.groupBy(
        known,
        ({ rows }) => rows.find((row) => row.label === label)?.value ?? "None",
      );
      const line = ([value, holders]) =>
        h(
          "div",
          {},
          holders.map(({ position }) => letterBadge(position)),
          value,
        );
      return byValue.size > 1 ? [h("dt", {}, label), h("dd", {}, Array.from(byValue, line))] : [];
    });
  return groups.length
    ? h("dl", { class: "assumptions" }, groups)
    : h("p", { class: "empty" }, "No others differ. Links' unit costs are not compared here.");
}

/** One row for each link, or whole project, that is in some designs and not in others. */
export function differenceTable(rivals, entries, onChoose) {
  const key = ({ link, project, statuses }) => (project == null ? link : JSON.stringify([project, statuses]));
  const groups = Array.from(
    Map.groupBy(
      entries.filter(({ shared }) => !shared),
      key,
    ).values(),
    (group) => {
      const [{ link, project, statuses }] = group;
      return {
        name: project ?? link.name ?? linkName(link),
        note: project == null ? link.name && linkName(link) : "project",
        statuses,
        links: group.map((entry) => entry.link),
      };
    },
  );
  const columns = { Link: { value: ({ name }) => name.toLowerCase() } };
  for (const position of rivals.keys())
    columns[badgeOf(position).letter] = {
      value: ({ statuses }) => Number(Boolean(statuses[position])),
      number: true,
    };
  let chosen;
  const cell = (status) =>
    h("td", { class: "number" }, { built: "Built", existing: "Exists" }[status] ?? "–");
  const row = (group) =>
    choosableRow(group.name, group.statuses.map(cell), {
      key: `row ${groups.indexOf(group)}`,
      note: group.note,
      chosen: group.links.includes(chosen),
      onChoose: () => onChoose(group.links),
    });
  const body = sortedTable("Links that differ", columns, row);
  body.show(
    groups,
    rivals.length > 1 ? "These designs have the same links." : "Choose another job to compare.",
  );
  const mark = (link) => {
    chosen = link;
    body.turnTo((group) => group.links.includes(link));
  };
  return { element: body.element, mark };
}
