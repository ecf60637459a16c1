// What the design costs, and for a what-if, how it differs from its parent's.

import { button, figures, fill, h } from "../dom.js";
import { linksWithIds } from "../network/network.js";
import { count, difference, figure, linkName, sentence } from "../words.js";

const MOST_NAMED = 8;

export function costsCard(watched, choose) {
  const element = h("section", { class: "card costs", "aria-label": "Costs", hidden: true });
  watched.on(["design"], () => {
    const { best, network, instance } = watched;
    const weight = instance?.costs?.build_weight ?? 1;
    const built = best.links.filter((row) => row.status === "built").length;
    element.hidden = false;
    fill(
      element,
      figures([
        ["Build cost", figure(best.build_cost)],
        ["Routing cost", figure(best.routing_cost)],
        best.unserved_amount > 0 && ["Unserved cost", figure(best.unserved_cost)],
        ["New links", figure(built)],
        instance?.budget != null && ["Budget", figure(instance.budget)],
        best.unserved_amount > 0 && ["Unserved amount", figure(best.unserved_amount)],
        best.baseline_cost != null && ["Baseline", figure(best.baseline_cost)],
      ]),
      weight !== 1 && h("p", { class: "hint" }, `The bounds count the build cost × ${figure(weight)}.`),
      best.changes && network && comparison(best, weight, network, choose),
    );
  });
  return element;
}

function comparison({ changes, upper_bound: cost }, weight, network, choose) {
  const signed = (value) => difference(value, cost + changes.sunk_cost);
  const named = (kind, label) => {
    const links = linksWithIds(network, changes[kind].slice(0, MOST_NAMED));
    const chip = (link) => button(linkName(link), () => choose(link), { class: "chip", "data-key": link.id });
    const more = changes[kind].length - links.length;
    return h(
      "div",
      { class: "changed", role: "group", "aria-label": label },
      h("span", {}, h("span", { class: `swatch ${kind}` }), `${count(changes[kind].length, "link")} ${kind}`),
      links.map(chip),
      more > 0 && h("span", { class: "hint" }, `and ${figure(more)} more`),
    );
  };
  const sunk = `Links made existing cost ${figure(changes.sunk_cost)}. They count here, but not in the bounds or the build cost above.`;
  return h(
    "div",
    { class: "comparison" },
    h("h2", {}, "Against its parent"),
    figures([
      ["Build", signed(changes.build_cost + changes.sunk_cost / (weight || 1))],
      ["Routing", signed(changes.routing_cost)],
      Boolean(changes.unserved_cost) && ["Unserved", signed(changes.unserved_cost)],
      ["Total", signed(changes.total_cost)],
    ]),
    changes.sunk_cost > 0 && h("p", { class: "hint" }, sunk),
    named("added", "Added"),
    named("dropped", "Dropped"),
  );
}

/** The job's error and warnings, if it has any. */
export function notices(watched) {
  const element = h("div", { class: "notices" });
  watched.on(["job", "design"], () => {
    const { job, best } = watched;
    const warnings = [...new Set([...job.warnings, ...(best?.warnings ?? [])])];
    fill(
      element,
      job.error && h("p", { class: "problem" }, sentence(job.error)),
      warnings.map((warning) => h("p", { class: "warning" }, warning)),
    );
  });
  return element;
}
