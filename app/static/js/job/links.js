// The table of links: sortable, searchable, and tied to the map through the shared choice.

import { button, fill, h } from "../dom.js";
import { choice } from "../forms.js";
import { kindOf, KINDS, totalFlow } from "../map/strokes.js";
import { linksWithIds } from "../network/network.js";
import { choosableRow, heading, numberCell, PAGE_SIZE, pager, table } from "../table.js";
import { linkName } from "../words.js";

const SCOPES = [
  ["design", "In the design"],
  ["all", "All candidates"],
];

export function linkTable(watched, onChoose) {
  const { network } = watched;
  const rank = nodeRanks(network.nodes);
  const columns = {
    Link: ({ link }) => rank.get(link.tail) * rank.size + rank.get(link.head),
    Status: ({ kind }) => -Object.keys(KINDS).indexOf(kind),
    Flow: ({ flow }) => flow ?? -1,
    "Build cost": ({ link }) => link.buildCost || 0,
  };
  const isNumber = (name) => name === "Flow" || name === "Build cost";
  const search = h("input", { type: "search", placeholder: "Node or link", "aria-label": "Find a link" });
  const scope = choice(SCOPES, "design", { "aria-label": "Which links" });
  const body = h("div");
  let order = { by: "Flow", descending: true };
  let [rows, offset, chosen] = [[], 0, null];

  function arrange(from = 0) {
    const dropped = linksWithIds(network, watched.best?.changes?.dropped);
    const links = scope.value === "all" ? network.links : [...(watched.design?.keys() ?? []), ...dropped];
    const [value, sign, kindIn] = [columns[order.by], order.descending ? -1 : 1, kindsIn(watched)];
    rows = links.filter(matcher(search.value, network)).map((link) => {
      const row = watched.design?.get(link);
      return { link, kind: kindIn(link), flow: row && totalFlow(row) };
    });
    for (const row of rows) row.value = sign * value(row);
    rows.sort((a, b) => a.value - b.value);
    show(from < rows.length ? from : 0);
  }

  function sortHeading(name) {
    const sort = () => {
      order = { by: name, descending: order.by === name ? !order.descending : isNumber(name) };
      arrange();
    };
    const direction = order.by === name && (order.descending ? "descending" : "ascending");
    const control = button(name, sort, { class: "plain", "data-key": name });
    return heading(control, { "aria-sort": direction, class: isNumber(name) && "number" });
  }

  function linkRow({ link, kind, flow }) {
    const status = h("td", {}, h("span", { class: `swatch ${kind}` }), KINDS[kind]);
    const behaviour = { key: `link ${link.id}`, chosen: link === chosen, onChoose: () => onChoose(link) };
    return choosableRow(linkName(link), [status, numberCell(flow), numberCell(link.buildCost)], behaviour);
  }

  function show(from) {
    offset = from;
    const page = rows.slice(offset, offset + PAGE_SIZE).map(linkRow);
    if (!page.length)
      return fill(body, h("p", { class: "empty" }, watched.design ? "No links match." : "No design yet."));
    fill(body, table("Links", Object.keys(columns).map(sortHeading), page), pager(offset, rows.length, show));
  }

  /** Mark a link's row, and turn to its page. */
  function mark(link) {
    chosen = link;
    const position = rows.findIndex((row) => row.link === link);
    show(position < 0 ? offset : position - (position % PAGE_SIZE));
  }

  for (const control of [search, scope]) control.addEventListener("input", () => arrange());
  watched.on(["design"], () => arrange(offset));
  arrange();
  return { element: h("div", {}, h("div", { class: "filters" }, search, scope), body), mark };
}

/** A function from a link to its key in `KINDS`. */
export function kindsIn({ best, design }) {
  const [added, dropped] = [new Set(best?.changes?.added), new Set(best?.changes?.dropped)];
  return (link) =>
    added.has(link.id) ? "added" : dropped.has(link.id) ? "dropped" : kindOf(link, design?.get(link));
}

/** Each word must be in the link's name. A word that is a node's whole id matches only that node. */
function matcher(query, { nodeById }) {
  const text = query.trim();
  const tests = text.split(/[\s,–→]+/).map((word) => {
    const [exact, part] = [nodeById.get(word), word.toLowerCase()];
    return (node) => (exact ? node === exact : node.id.toLowerCase().includes(part));
  });
  const isNamed = (link) => link.id === text || link.project === text;
  return (link) => !text || isNamed(link) || tests.every((test) => test(link.tail) || test(link.head));
}

function nodeRanks(nodes) {
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  return new Map(nodes.toSorted((a, b) => compare(a.id, b.id)).map((node, rank) => [node, rank]));
}
