// What is drawn over the network: the link under the pointer, the choice, a what-if's edits, and who gains.

import { measured } from "../words.js";

/** The legend's keys for `zones`, which are in falling order of size. */
export function zoneKeys(zones, measures) {
  return [
    ["gains", "Gains", zones.find(({ gain }) => gain > 0)],
    ["loses", "Loses", zones.find(({ gain }) => gain < 0)],
  ].flatMap(([kind, label, most]) =>
    most ? [[kind, `${label}, up to ${measured(Math.abs(most.gain), measures.routing_cost)}`]] : [],
  );
}

/**
 * `links` and `nodes` are chosen. Each of `paths` has `nodes`, `links` and its `share` of a demand. Each of
 * `edits` has `links`, a `sign` and a `colour`. A new link is being drawn from the node `drawingFrom`.
 * Each of `zones`, largest first, has a `node` and its `gain`.
 */
export function paintMarks(
  painter,
  { links = [], nodes = [], paths = [], edits = [], zones = [], drawingFrom = null },
  pointer,
) {
  const widest = Math.max(6, Math.min(26, 160 / Math.sqrt(zones.length)));
  for (const { node, gain } of zones) {
    const radius = 3 + widest * Math.sqrt(Math.abs(gain / zones[0].gain));
    painter.dot(painter.project(node), radius, gain > 0 ? "gains" : "loses", "map");
  }

  if (pointer?.link) painter.link(pointer.link, "hover", 12);

  const lit = [{ links, share: 1 }, ...paths];
  for (const path of lit) for (const link of path.links) painter.link(link, "highlight", 6 + 5 * path.share);
  for (const path of lit)
    for (const link of path.links) painter.link(link, "on-highlight", 1 + 1.5 * path.share);
  for (const path of paths) {
    for (const [k, link] of path.links.entries())
      painter.arrow(link, "on-highlight", 1, link.tail !== path.nodes[k]);
  }

  for (const { links, sign, colour } of edits) {
    for (const link of links) painter.link(link, colour, 3);
    painter.badge(links[0], sign, colour);
  }
  if (drawingFrom && pointer)
    painter.link({ tail: drawingFrom, head: pointer.node ?? pointer.point }, "drawn", 3);
  for (const node of nodes) painter.dot(painter.project(node), 8, "highlight", "on-highlight");
}
