// The table of demands and their routes, a page at a time from the service.

import { button, fill, h } from "../dom.js";
import { clearProblem, field, nodeSuggestions, problemBox, showProblem } from "../forms.js";
import { choosableRow, heading, numberCell, numberHeading, PAGE_SIZE, pager, table } from "../table.js";
import { count, linkName, share } from "../words.js";

export function demandTable(watched, onChoose) {
  const { nodeById } = watched.network;
  const { measures } = watched.terms;
  const list = nodeSuggestions(watched.network);
  const [origin, destination] = [0, 1].map(() => h("input", { list: list.id, placeholder: "Any node" }));
  const [through, body, box] = [h("div", { class: "through" }), h("div"), problemBox()];
  const fields = h(
    "div",
    { class: "fields" },
    field("From", origin, { pointer: "/origin" }),
    field("To", destination, { pointer: "/destination" }),
  );
  const element = h("div", {}, fields, list, through, box, body);
  /** The cursor that leads to each offset reached so far. */
  const cursors = new Map();
  let unserved = false;
  let [link, page, offset, chosen, request] = [null, null, 0, null, null];

  async function load(from = 0) {
    request?.abort();
    clearProblem(box, fields);
    if (!watched.design) return fill(body, h("p", { class: "empty" }, "No design yet."));
    if (!element.checkVisibility()) return;
    request = new AbortController();
    const filters = { origin: origin.value, destination: destination.value, link: link?.id, unserved };
    const query = { ...filters, cursor: cursors.get(from), limit: PAGE_SIZE };
    body.ariaBusy = "true";
    if (!page) fill(body, h("p", { class: "empty" }, "Finding routes…"));
    try {
      page = await watched.call("/routes", {
        query,
        signal: AbortSignal.any([watched.signal, request.signal]),
      });
      offset = from;
      cursors.set(from + PAGE_SIZE, page.next_cursor);
      show();
    } catch (error) {
      if (error.name === "AbortError") return;
      showProblem(error, box, fields);
      fill(body);
    }
    body.ariaBusy = null;
  }

  function show() {
    if (!page) return;
    const clear = button("Show all", showAll, { class: "quiet" });
    const users =
      link && `${count(page.total, "demand")} ${page.total === 1 ? "uses" : "use"} ${linkName(link)}`;
    const scope = unserved ? `${count(page.total, "demand")} not served in full` : users;
    fill(through, scope && [h("span", {}, scope), clear]);
    if (!page.total) return fill(body, h("p", { class: "empty" }, "No demands match."));
    const headings = [
      heading("Demand"),
      numberHeading("Amount", measures.amount),
      numberHeading("Route"),
      numberHeading("Cost", measures.routing_cost),
    ];
    fill(body, table("Demands", headings, page.routes.map(routeRow)), pager(offset, page.total, load));
  }

  function routeRow(route, position) {
    const cells = [
      numberCell(route.amount),
      h("td", { class: "number" }, wayOf(route)),
      numberCell(route.cost + route.unserved_cost),
    ];
    const behaviour = { key: `route ${position}`, chosen: route === chosen, onChoose: () => onChoose(route) };
    const row = choosableRow(`${route.origin} → ${route.destination}`, cells, behaviour);
    return [row, route === chosen && route.paths?.map(pathRow)];
  }

  /** List the demands that use a `link`, leave a `node` or go `unserved`, or with none of those, all of them. */
  function filter({ link: used = null, node = null, unserved: lost = false } = {}) {
    unserved = lost;
    [link, origin.value, destination.value] = [used, node?.id ?? "", ""];
    [page, offset] = [null, 0];
    fill(through);
  }

  function showAll() {
    filter();
    load();
    origin.focus();
  }

  function mark(route) {
    chosen = route;
    show();
  }

  for (const input of [origin, destination]) {
    const isKnown = () => !input.value || nodeById.has(input.value);
    input.addEventListener("input", () => isKnown() && load());
    input.addEventListener("change", () => isKnown() || load());
  }
  // Routing every demand again for each better design would slow the solve itself.
  watched.on(["design"], () => (watched.final || !page) && load());
  return { element, open: () => load(offset), filter, mark };
}

function wayOf({ amount, served_amount: served, paths, links }) {
  if (!served) return "Not served";
  if (served < amount * (1 - 1e-6)) return `${share(served / amount)} served`;
  return paths ? count(paths.length, "path") : count(links.length, "link");
}

function pathRow(path) {
  const cells = [
    numberCell(path.amount),
    h("td", { class: "number" }, count(path.links.length, "link")),
    numberCell(path.amount * path.unit_cost),
  ];
  return h("tr", { class: "chosen path" }, h("td", {}, via(path)), cells);
}

/** A path of one link is told from a parallel one by that link's id. */
export function via({ nodes, links }) {
  return nodes.length > 2 ? `via ${nodes.slice(1, -1).join(", ")}` : `direct, on link ${links[0]}`;
}
