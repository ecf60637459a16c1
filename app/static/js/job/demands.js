// The table of demands and their routes, a page at a time from the service.

import { button, fill, h, uniqueId } from "../dom.js";
import { clearProblem, field, problemBox, showProblem } from "../forms.js";
import { choosableRow, heading, numberCell, PAGE_SIZE, pager, table } from "../table.js";
import { count, linkName } from "../words.js";

const MOST_SUGGESTIONS = 2000;

export function demandTable(watched, onChoose) {
  const { nodes, nodeById } = watched.network;
  const suggestions = nodes.slice(0, MOST_SUGGESTIONS).map((node) => h("option", { value: node.id }));
  const list = h("datalist", { id: uniqueId() }, suggestions);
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
  let [link, page, offset, chosen, request] = [null, null, 0, null, null];

  async function load(from = 0) {
    request?.abort();
    clearProblem(box, fields);
    if (!watched.design) return fill(body, h("p", { class: "empty" }, "No design yet."));
    if (!element.checkVisibility()) return;
    request = new AbortController();
    const filters = { origin: origin.value, destination: destination.value, link: link?.id };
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
    fill(through, link && [h("span", {}, users), clear]);
    if (!page.total) return fill(body, h("p", { class: "empty" }, "No demands match."));
    const headings = [
      heading("Demand"),
      ["Amount", "Links", "Cost"].map((name) => heading(name, { class: "number" })),
    ];
    fill(body, table("Demands", headings, page.routes.map(routeRow)), pager(offset, page.total, load));
  }

  function routeRow(route, position) {
    const way = route.served_amount
      ? numberCell(route.links.length)
      : h("td", { class: "number" }, "Not served");
    const cells = [numberCell(route.amount), way, numberCell(route.cost + route.unserved_cost)];
    const behaviour = { key: `route ${position}`, chosen: route === chosen, onChoose: () => onChoose(route) };
    return choosableRow(`${route.origin} → ${route.destination}`, cells, behaviour);
  }

  /** List the demands that use a `link` or leave a `node`, or with neither, all of them. */
  function filter({ link: used = null, node } = {}) {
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
