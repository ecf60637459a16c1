// The table of links: sortable, searchable, and tied to the map through the shared choice.

import { h } from "../dom.js";
import { choice } from "../forms.js";
import { swatch } from "../map/legend.js";
import { fullness, KINDS, kindsIn, totalFlow } from "../map/pictures.js";
import { linksWithIds } from "../network/network.js";
import { choosableRow, numberCell, sortedTable } from "../table.js";
import { linkName, share } from "../words.js";

const SCOPES = [
  ["design", "In the design"],
  ["all", "All candidates"],
];

export function linkTable(watched, onChoose, actionsFor) {
  const {
    network,
    terms: { measures },
  } = watched;
  const rank = nodeRanks(network.nodes);
  const columns = {
    Link: { value: ({ link }) => rank.get(link.tail) * rank.size + rank.get(link.head) },
    Status: { value: ({ kind }) => -Object.keys(KINDS).indexOf(kind) },
    Flow: { value: ({ flow }) => flow ?? -1, number: true, measure: measures.amount },
    ...(network.hasCapacities && { Full: { value: ({ full }) => full ?? -1, number: true } }),
    "Build cost": { value: ({ link }) => link.buildCost || 0, number: true, measure: measures.build_cost },
  };
  const search = h("input", {
    type: "search",
    placeholder: "Node, link or project",
    "aria-label": "Find a link",
  });
  const scope = choice(SCOPES, "design", { "aria-label": "Which links" });
  const body = sortedTable("Links", columns, linkRow, "Flow");
  let chosen = null;

  function arrange(from) {
    const { design, best } = watched;
    const dropped = linksWithIds(network, best?.changes?.dropped);
    const links = scope.value === "all" ? network.links : [...(design?.keys() ?? []), ...dropped];
    const kindIn = kindsIn(design, best?.changes);
    const rows = links.filter(matcher(search.value, network)).map((link) => {
      const row = design?.get(link);
      return { link, kind: kindIn(link), flow: row && totalFlow(row), full: fullness(row) };
    });
    body.show(rows, design ? "No links match." : "No design yet.", from);
  }

  function linkRow({ link, kind, flow, full }) {
    const cells = [
      h("td", {}, swatch(kind), KINDS[kind]),
      numberCell(flow),
      network.hasCapacities && h("td", { class: "number" }, full === null ? "–" : share(full)),
      numberCell(link.buildCost),
    ];
    return choosableRow(linkName(link), cells, {
      key: `link ${link.id}`,
      chosen: link === chosen,
      onChoose: () => onChoose(link),
      note: [link.name, link.project].filter(Boolean).join(" · "),
      actions: () => actionsFor(link),
    });
  }

  /** Mark a link's row, and turn to its page. */
  function mark(link) {
    chosen = link;
    body.turnTo((row) => row.link === link);
  }

  for (const control of [search, scope]) control.addEventListener("input", () => arrange(0));
  watched.on(["design"], () => arrange());
  arrange();
  return { element: h("div", {}, h("div", { class: "filters" }, search, scope), body.element), mark };
}

/** Each word must be in the link's name. A word that is a node's whole id matches only that node. */
function matcher(query, { nodeById }) {
  const text = query.trim();
  const tests = text.split(/[\s,–→]+/).map((word) => {
    const [exact, part] = [nodeById.get(word), word.toLowerCase()];
    return (node) => (exact ? node === exact : node.id.toLowerCase().includes(part));
  });
  const holdsText = (name) => !nodeById.has(text) && name?.toLowerCase().includes(text.toLowerCase());
  const isNamed = (link) =>
    link.id === text || link.project === text || [link.name, link.project].some(holdsText);
  return (link) => !text || isNamed(link) || tests.every((test) => test(link.tail) || test(link.head));
}

function nodeRanks(nodes) {
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  return new Map(nodes.toSorted((a, b) => compare(a.id, b.id)).map((node, rank) => [node, rank]));
}
