// What is drawn over the network: the link under the pointer, the choice, and a what-if's edits.

const EDIT_MARKS = { required: ["+", "added"], forbidden: ["×", "dropped"], candidate: ["?", "ink"] };

export function paintMarks(painter, { link, node, route, edits = [] }, hovered) {
  if (hovered) painter.link(hovered, "hover", 12);

  const links = route?.links ?? (link ? [link] : []);
  for (const each of links) painter.link(each, "highlight", 11);
  for (const each of links) painter.link(each, "on-highlight", 2.5);
  route?.links.forEach((each, k) => painter.arrow(each, "on-highlight", 1, each.tail !== route.nodes[k]));

  for (const [edited, status] of edits) {
    const [sign, colour] = EDIT_MARKS[status];
    for (const each of edited.together ?? [edited]) painter.link(each, colour, 3);
    painter.badge(edited, sign, colour);
  }
  const ends = route ? [route.nodes[0], route.nodes.at(-1)] : link ? [link.tail, link.head] : [node];
  for (const end of ends.filter(Boolean)) painter.dot(painter.project(end), 8, "highlight", "on-highlight");
}
