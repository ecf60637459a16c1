// What is drawn over the network: the link under the pointer, the choice, and a what-if's edits.

/**
 * `links` and `nodes` are chosen. Each of `paths` has `nodes`, `links` and its `share` of a demand. Each of
 * `edits` has `links`, a `sign` and a `colour`. A new link is being drawn from the node `drawingFrom`.
 */
export function paintMarks(
  painter,
  { links = [], nodes = [], paths = [], edits = [], drawingFrom = null },
  pointer,
) {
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
