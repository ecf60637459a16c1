// What the map shows. A picture has `strokes` from the bottom layer to the top, the `keys` of its legend, and
// words for what it is `about`. A stroke's `kind` names its colour in the style sheet.

import { course, linksWithIds } from "../network/network.js";
import { boundsOf } from "../network/place.js";
import { count, measured } from "../words.js";
import { layInLanes } from "./lanes.js";

/** From the bottom layer to the top, with the legend's words. */
export const KINDS = {
  candidate: "Candidate",
  forbidden: "Forbidden",
  existing: "Existing",
  built: "New",
  required: "Required",
  dropped: "Dropped",
  added: "Added",
};
const LOADS = {
  candidate: "Candidate",
  forbidden: "Forbidden",
  unlimited: "No limit",
  "load-1": "Under 50%",
  "load-2": "50–80%",
  "load-3": "80–99%",
  "load-4": "Full",
};

/** A city's streets, which must step back for what is built to be seen. */
export function isCrowded(network) {
  return network.sketch.length > 2000;
}

export function stroke(link, kind, width) {
  link.box ??= boundsOf(course(link));
  return { link, kind, width, offset: 0, box: link.box };
}

/** The network as it stands, with `over` in place of those links' own strokes. `labels` orders the kinds. */
export function picture(network, over, labels, about) {
  const covered = new Set(over.map(({ link }) => link));
  const standing = isCrowded(network) ? 1 : 2.5;
  const under = network.sketch
    .filter((link) => !covered.has(link))
    .map((link) =>
      stroke(link, link.status, link.status === "existing" ? standing : link.status === "required" ? 2.5 : 1),
    );
  const all = [...under, ...over];
  layInLanes(all, network.nodes.length, isCrowded(network) ? 0 : 1.5);
  const layers = Map.groupBy(all, ({ kind }) => kind);
  const kinds = Object.keys(labels).filter((kind) => layers.has(kind));
  return {
    strokes: kinds.flatMap((kind) => layers.get(kind).sort((a, b) => a.width - b.width)),
    keys: kinds.toReversed().map((kind) => [kind, labels[kind]]),
    designed: over.length > 0,
    about,
  };
}

export function candidatesPicture(network) {
  return picture(network, [], KINDS, "the candidate links");
}

/** `design` maps links to the result's rows; `changes` are a scenario's. */
export function designPicture(network, design, changes) {
  const kindIn = kindsIn(design, changes);
  const dropped = linksWithIds(network, changes?.dropped).map((link) => stroke(link, "dropped", 2.5));
  return flowPicture(network, design, kindIn, KINDS, dropped);
}

export function loadPicture(network, design) {
  return flowPicture(network, design, (link) => loadKind(fullness(design.get(link))), LOADS, []);
}

function flowPicture(network, design, kindIn, labels, more) {
  const widest = Math.max(5, Math.min(12, 180 / Math.sqrt(design.size)));
  const thinnest = widest / 8;
  const built = [...design.values()].filter((row) => row.status === "built").length;
  const leastBuilt = isCrowded(network) && built < design.size / 10 ? 3.5 : 1.5;
  const mostFlow = [...design.values()].reduce((most, row) => Math.max(most, totalFlow(row)), 0);
  const strokes = Array.from(design, ([link, row]) => {
    const [kind, width] = [kindIn(link), thinnest + ((widest - thinnest) * totalFlow(row)) / (mostFlow || 1)];
    // These may carry little or nothing, and should still be seen.
    const least = ["required", "added", "load-4"].includes(kind) ? 2.5 : kind === "built" ? leastBuilt : 0;
    return stroke(link, kind, Math.round(Math.max(width, least) * 4) / 4);
  });
  const shown = picture(
    network,
    [...strokes, ...more],
    labels,
    `${count(design.size, "link")} in the design`,
  );
  if (mostFlow > 0) shown.keys.push(["flow", `Flow, up to ${measured(mostFlow, network.measures?.amount)}`]);
  return shown;
}

/** A function from a link to its key in `KINDS`. A result calls a required link built. */
export function kindsIn(design, changes) {
  const [added, dropped] = [new Set(changes?.added), new Set(changes?.dropped)];
  return (link) => {
    if (added.has(link.id)) return "added";
    if (dropped.has(link.id)) return "dropped";
    return link.status === "required" ? link.status : (design?.get(link)?.status ?? link.status);
  };
}

export function totalFlow(row) {
  return row.flow + row.reverse_flow;
}

/** The busier direction's share of the capacity, or null if there is no limit. */
export function fullness(row) {
  if (row?.capacity == null) return null;
  return row.capacity ? Math.max(row.flow, row.reverse_flow) / row.capacity : 1;
}

export function loadKind(full) {
  return full === null
    ? "unlimited"
    : `load-${1 + [0.5, 0.8, 1 - 1e-6].filter((step) => full >= step).length}`;
}
