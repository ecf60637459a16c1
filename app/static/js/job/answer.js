// The first card of a job. While it runs, the bounds; then the answer, with the bounds a click away.

import { button, figures, fill, fold, h } from "../dom.js";
import { actionButton, problemBox } from "../forms.js";
import { runLonger } from "../noise.js";
import { openJob } from "../status.js";
import { count, figure, message, measured, percent, share, short } from "../words.js";
import { boundsPanel } from "./bounds.js";

const MOST_NAMED = 8;

/** `explorer` gives the parts that tie a name to the map and the tables. */
export function answerCard(watched, explorer) {
  const bounds = boundsPanel(watched);
  const failure = h("p", { class: "problem" });
  const element = h("section", { class: "card answer", "aria-label": "Answer" }, failure, bounds);
  watched.on(["job"], () => fill(failure, watched.job.error && message(watched.job.error)));
  watched.on(["summary"], () => {
    const { summary, signal } = watched;
    if (!summary) return;
    const box = problemBox();
    const longer = async () => openJob(await runLonger(watched.job, signal));
    fill(
      element,
      failure,
      h("h2", {}, headline(summary)),
      summary.built_count > 0 && whatToBuild(summary, explorer()),
      figures(keyFigures(summary, watched.terms.measures, explorer())),
      h("p", { class: "hint" }, sum(summary)),
      h(
        "div",
        { class: "proof" },
        fold(proof(summary), bounds),
        !summary.optimal && actionButton("Run longer", longer, box, { class: "link" }),
      ),
      box,
      fold("Assumptions", assumptionList(summary.assumptions)),
    );
  });
  return element;
}

function headline({ built_count: built, rejected_count: rejected }) {
  return built ? `Build ${figure(built)} of ${count(built + rejected, "candidate")}` : "Build nothing";
}

function proof({ gap, optimal }) {
  if (optimal) return gap ? `Proven optimal, to within ${percent(gap)}` : "Proven optimal";
  return gap === null ? "Not proven to be good" : `Within ${percent(gap)} of the best possible`;
}

function whatToBuild({ built, built_count: all }, explorer) {
  const chip = (choice) =>
    button(choice.name + (choice.required ? " (required)" : ""), () => explorer.chooseChoice(choice), {
      class: "chip",
    });
  const named = built.slice(0, all > MOST_NAMED ? MOST_NAMED / 2 : MOST_NAMED);
  const rest =
    all > named.length &&
    button(`and ${figure(all - named.length)} more`, explorer.showAppraisal, { class: "link" });
  return h("div", { class: "chips", role: "group", "aria-label": "To build" }, named.map(chip), rest);
}

function keyFigures(summary, measures, explorer) {
  const { budget, unserved_amount: unserved, full_links: full } = summary;
  const cost = (amount) => measured(amount, measures.build_cost);
  const which = button("see which", explorer.showUnserved, { class: "link" });
  return [
    ["Build cost", cost(summary.build_cost), budget !== null && `of a budget of ${cost(budget)}`],
    savingFigure(summary, measures),
    summary.length !== null && [
      "Length",
      [figure(summary.length), summary.length_unit].filter(Boolean).join(" "),
      `in ${count(summary.built_links, "new link")}`,
    ],
    unserved > 0
      ? ["Unserved", figure(unserved), [`${share(unserved / summary.demand)} of the demand: `, which]]
      : ["Unserved", "None"],
    full !== null && ["Full links", figure(full)],
  ];
}

function savingFigure(summary, measures) {
  const { saving, do_nothing_cost: nothing, sunk_cost: sunk } = summary;
  if (saving === null) return ["Saves", "–", "doing nothing cannot carry the demand"];
  const size = Math.abs(saving);
  const yearly = Math.abs(summary.yearly_saving ?? 0);
  const notes = [
    `${nothing ? `${share(size / nothing)} ` : ""}against doing nothing${sunk ? " beyond the sunk cost" : ""}`,
    yearly > 0 && `worth ${measured(Number(yearly.toPrecision(3)), measures.yearly_money, short)}, net`,
  ];
  return [
    saving < 0 ? "Loses" : "Saves",
    measured(size, measures.total_cost),
    notes.filter(Boolean).join("; "),
  ];
}

function sum(summary) {
  const weight = summary.build_weight === 1 ? "" : ` × ${figure(summary.build_weight)}`;
  const parts = [
    summary.build_weight > 0 && `building ${figure(summary.build_cost)}${weight}`,
    `routing ${figure(summary.routing_cost)}`,
    summary.unserved_cost > 0 && `unserved ${figure(summary.unserved_cost)}`,
    summary.sunk_cost > 0 && `sunk cost ${figure(summary.sunk_cost)}`,
  ];
  return [
    "Total cost ",
    h("strong", { class: "total" }, figure(summary.total_cost)),
    ` = ${parts.filter(Boolean).join(" + ")}`,
  ];
}

function assumptionList(assumptions) {
  return h(
    "dl",
    { class: "assumptions" },
    assumptions.map(({ label, value }) => [h("dt", {}, label), h("dd", {}, value)]),
  );
}

/** The job's warnings, if it has any. */
export function notices(watched) {
  const element = h("div", { class: "notices" });
  watched.on(["job", "design"], () => {
    const { job, best } = watched;
    const warnings = [...new Set([...job.warnings, ...(best?.warnings ?? [])])];
    fill(
      element,

      warnings.map((warning) => h("p", { class: "warning" }, warning)),
    );
  });
  return element;
}
