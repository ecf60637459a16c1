// A sweep's map: the chosen point's network, or how often each link is built across all the points.

import { callPatiently } from "../api.js";
import { fill, h, switcher } from "../dom.js";
import { NetworkMap } from "../map/map.js";
import { candidatesPicture, designPicture, isCrowded, KINDS, picture, stroke } from "../map/pictures.js";
import { designOf } from "../network/network.js";
import { jobAddress } from "../status.js";
import { linkTitle, measured, message, percent, valueText } from "../words.js";
import { where } from "./tables.js";

export function sweepAtlas(network, signal, { onLink, onMode, onProblem }) {
  const map = new NetworkMap(network, signal, (found) => onLink(found?.link));
  const inspector = h("div", { class: "inspector", role: "region", "aria-label": "Chosen on the map" });
  /** What the map shows or is about to, so that news of other points does not repaint it. */
  let showing;
  let revealed;

  async function paint(state) {
    const source = state.points[state.chosen?.design_from]?.job_id;
    const wanted = state.overall ? JSON.stringify(state.points.map((point) => point.design_from)) : source;
    if (wanted === showing) return;
    showing = wanted;
    if (state.overall) return map.show(overallPicture(network, state));
    if (!source) return map.show(candidatesPicture(network));
    const result = await callPatiently(`jobs/${source}/result`, { signal });
    if (wanted === showing) map.show(designPicture(network, designOf(network, result)));
  }

  function show(state) {
    const { vary, link, overall, choices } = state;
    const modes = { point: "This point", overall: "All points" };
    fill(
      map.tools,
      switcher("Show", modes, overall ? "overall" : "point", (mode) => onMode(mode === "overall")),
    );
    const choice = link && choices.find(({ links }) => links.includes(link));
    map.mark({ links: choice?.links ?? (link ? [link] : []) });
    if (choice && link !== revealed) map.reveal(choice.links);
    revealed = link;
    const unbuilt = link?.status === "candidate" ? `Built at no ${vary.each}.` : KINDS[link?.status];
    fill(
      inspector,
      link
        ? facts(linkTitle(link), choice ? `Built at ${where(choice, state)}.` : unbuilt)
        : aboutPoints(state),
    );
    paint(state).catch(onProblem);
  }

  return { parts: [map.element, inspector], show };
}

function facts(title, text) {
  return h("div", { class: "facts" }, h("h2", {}, title), h("p", {}, text));
}

function aboutPoints({ vary, points, chosen, overall, measures }) {
  const { label } = vary;
  if (overall)
    return facts("All points", `How often each link is built, among the points that have a design.`);
  if (!chosen) return facts("No design yet", "Each point appears as its run ends.");
  const title = `${label} ${valueText(vary, chosen.value)}`;
  const source = points[chosen.design_from] ?? chosen;
  const found = [
    `Build cost ${measured(chosen.build_cost, measures.build_cost)}`,
    `total cost ${measured(chosen.total, measures.total_cost)}`,
    `gap ${percent(chosen.gap)}`,
    source !== chosen && `the design found at ${valueText(vary, source.value)}`,
  ];
  const text =
    chosen.total === null ? message(chosen.error ?? chosen.outcome) : found.filter(Boolean).join(" · ");
  return [facts(title, text), h("a", { href: jobAddress(source.job_id), "data-key": "job" }, "Open its job")];
}

function overallPicture(network, { vary, points, choices }) {
  const solved = points.filter((point) => point.total !== null).length;
  const labels = {
    ...KINDS,
    seldom: "At half or fewer",
    often: "At more than half",
    always: `Built at every ${vary.each}`,
  };
  const strokes = choices.flatMap(({ links, points: { length: times } }) => {
    const [kind, width] =
      times === solved ? ["always", 6] : 2 * times > solved ? ["often", 4] : ["seldom", 2];
    return links.map((link) => stroke(link, kind, isCrowded(network) ? width * 0.75 : width));
  });
  return picture(network, strokes, labels, "how often each link is built");
}
