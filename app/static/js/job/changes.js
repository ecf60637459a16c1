// How a what-if differs from its parent, and whether the gaps leave that in doubt.

import { call, hasEnded } from "../api.js";
import { button, figures, fill, h } from "../dom.js";
import { actionButton, problemBox } from "../forms.js";
import { swatch } from "../map/legend.js";
import { linksWithIds } from "../network/network.js";
import { isNoise, runLonger, slack } from "../noise.js";
import { studyAddress } from "../status.js";
import { count, difference, figure, linkName, measured } from "../words.js";

const MOST_NAMED = 8;

export function changesCard(watched, choose) {
  const element = h("section", { class: "card changes", "aria-label": "Against its parent", hidden: true });
  /** Undefined until it has been asked for, and null if it is gone. */
  let parent;
  let asked = false;

  async function show() {
    const { best, network, instance, terms, signal } = watched;
    if (!best?.changes || !network) return;
    const { changes } = best;
    const weight = terms.variables.find(({ key }) => key === "build_weight").value;
    const { measures } = terms;
    const signed = (value, measure) => difference(value, best.upper_bound + changes.sunk_cost, measure);
    element.hidden = false;
    fill(
      element,
      h("h2", {}, "Against its parent"),
      instance.provenance?.changes?.length > 0 &&
        h(
          "ul",
          { class: "changed", "aria-label": "Changes to the study" },
          instance.provenance.changes.map((text) => h("li", {}, text)),
        ),
      figures([
        ["Total", signed(changes.total_cost, measures.total_cost)],
        ["Build", signed(changes.build_cost + changes.sunk_cost / (weight || 1), measures.build_cost)],
        ["Routing", signed(changes.routing_cost, measures.routing_cost)],
        Boolean(changes.unserved_cost) && ["Unserved", signed(changes.unserved_cost, measures.routing_cost)],
      ]),
      parent !== undefined && doubt(watched, parent),
      changes.sunk_cost > 0 &&
        h(
          "p",
          { class: "hint" },
          `This counts a sunk cost of ${measured(changes.sunk_cost, measures.total_cost)}, for the links made existing.`,
        ),
      changes.added.length + changes.dropped.length
        ? ["added", "dropped"].map(
            (kind) => changes[kind].length > 0 && changed(network, changes[kind], kind, choose),
          )
        : h("p", { class: "hint" }, "The two designs have the same links."),
    );
    if (asked) return;
    asked = true;
    parent = await call(`jobs/${watched.job.parent_id}`, { signal }).catch(() => null);
    show();
  }

  watched.on(["design", "job"], show);
  return element;
}

function doubt({ best, job, final, terms, signal }, parent) {
  if (!final) return h("p", { class: "hint" }, "So far: the search is still going on.");
  if (!parent?.progress)
    return h(
      "p",
      { class: "hint" },
      "The parent's gap is no longer known, so this difference may come from the search.",
    );
  // The parent may have gone on to a better design than the one that this job is compared with.
  const compared = { ...parent.progress, upper_bound: best.upper_bound - best.changes.upper_bound };
  const slacks = [slack(best), slack(compared)];
  if (!isNoise(best.changes.total_cost, ...slacks)) return null;
  const box = problemBox();
  const both = async () => {
    const jobs = [hasEnded(parent) ? await runLonger(parent, signal) : parent, await runLonger(job, signal)];
    location.hash = studyAddress(
      job.study_id,
      jobs.map(({ id }) => id),
    );
  };
  const words = ` The two gaps add up to ${measured(slacks[0] + slacks[1], terms.measures.total_cost)}, so the difference may come from the search and not from the change.`;
  return [
    h(
      "div",
      { class: "warning noise" },
      h("p", {}, h("strong", {}, "Within the noise."), words),
      actionButton("Run both longer", both, box, { "data-key": "longer" }),
    ),
    box,
  ];
}

function changed(network, ids, kind, choose) {
  const links = linksWithIds(network, ids.slice(0, MOST_NAMED));
  const chip = (link) =>
    button(link.name ?? linkName(link), () => choose(link), { class: "chip", "data-key": link.id });
  const more = ids.length - links.length;
  return h(
    "div",
    { class: "chips", role: "group", "aria-label": kind === "added" ? "Added" : "Dropped" },
    h("span", {}, swatch(kind), `${count(ids.length, "link")} ${kind}`),
    links.map(chip),
    more > 0 && h("span", { class: "hint" }, `and ${figure(more)} more`),
  );
}
