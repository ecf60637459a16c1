// The first card of a job. While it runs, the bounds; then the answer, with the bounds a click away.

import { button, figures, fill, fold, h } from "../dom.js";
import { actionButton, problemBox } from "../forms.js";
import { linksWithIds } from "../network/network.js";
import { runLonger } from "../noise.js";
import { openJob } from "../status.js";
import { count, figure, linkName, measured, message, percent, savingShare, share } from "../words.js";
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
      summary.caveats.map((each) => caveat(each, watched.network, explorer())),
      figures(keyFigures(summary, watched.terms.measures, explorer())),
      h("p", { class: "hint" }, sum(summary, watched.terms.measures)),
      h(
        "div",
        { class: "proof" },
        fold(proof(summary), bounds),
        !summary.optimal && actionButton("Run longer", longer, box, { class: "link" }),
      ),
      summary.saving_share !== null && h("p", { class: "reach" }, savingShare(summary.saving_share)),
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
  const { unserved_amount: unserved, full_links: full } = summary;
  const which = button("see which", explorer.showUnserved, { class: "link" });
  return [
    ...summary.key_figures.map(({ label, value, note }) => [label, value, note || null]),
    summary.length > 0 && [
      "Length",
      [figure(summary.length), summary.length_unit].filter(Boolean).join(" "),
      `in ${count(summary.built_links, "new link")}`,
    ],
    unserved > 0
      ? [
          "Unserved",
          measured(unserved, measures.amount),
          [`${share(unserved / summary.demand)} of the demand: `, which],
        ]
      : ["Unserved", "None"],
    full !== null && ["Full links", figure(full)],
  ];
}

/** What must be read with the answer. One that is about links leads to the worst of them. */
function caveat({ text, links }, network, explorer) {
  const chip = (link) =>
    button(link.name ?? linkName(link), () => explorer.chooseLink(link), { class: "chip" });
  const chips = linksWithIds(network, links.slice(0, MOST_NAMED)).map(chip);
  return h(
    "div",
    { class: "warning caveat", role: "note" },
    h("p", {}, text),
    chips.length > 0 && h("div", { class: "chips" }, chips),
  );
}

function sum(summary, measures) {
  const weight = summary.build_weight === 1 ? "" : ` × ${figure(summary.build_weight)}`;
  const parts = [
    summary.build_weight > 0 && `building ${measured(summary.build_cost, measures.build_cost)}${weight}`,
    `routing ${figure(summary.routing_cost)}`,
    summary.unserved_cost > 0 && `unserved ${figure(summary.unserved_cost)}`,
    summary.sunk_cost > 0 && `sunk cost ${figure(summary.sunk_cost)}`,
  ];
  return [
    "Total cost ",
    h("strong", { class: "total" }, measured(summary.total_cost, measures.total_cost)),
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
