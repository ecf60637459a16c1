// The map, the tables and the what-if, tied together by what is chosen: a link, a node or a route.

import { fill, h } from "../dom.js";
import { NetworkMap } from "../map/map.js";
import { tabs } from "../tabs.js";
import { demandTable } from "./demands.js";
import { inspect } from "./inspector.js";
import { linkTable } from "./links.js";
import { whatIf } from "./what-if.js";

export function explorer(watched) {
  const { network } = watched;
  let chosen = null;

  const map = new NetworkMap(network, watched.signal, pickOnMap);
  const inspector = h("div", { class: "inspector", role: "region", "aria-label": "Chosen on the map" });
  const links = linkTable(watched, chooseLink);
  const demands = demandTable(watched, chooseRoute);
  const scenario = whatIf(watched, { onEdit: () => choose(chosen), onChoose: chooseLink });
  const panels = tabs(
    { Links: links.element, Demands: demands.element, "What if": scenario.element },
    (label) => {
      if (label === "Demands") demands.open();
    },
  );

  const actions = {
    edit(link, status) {
      scenario.toggle(link, status);
      panels.open("What if");
    },
    solve() {
      panels.open("What if");
      scenario.submit();
    },
    showDemands(filter) {
      demands.filter(filter);
      panels.open("Demands");
      const { top } = panels.element.getBoundingClientRect();
      if (top > innerHeight * 0.6) scrollBy(0, top - innerHeight * 0.3);
    },
  };

  function choose(choice) {
    chosen = choice;
    map.mark({ ...chosen, route: chosen?.path, edits: scenario.edits });
    links.mark(chosen?.link);
    demands.mark(chosen?.route);
    describe();
  }

  function describe() {
    fill(inspector, inspect(chosen, watched, scenario.edits, actions));
  }

  function chooseLink(link) {
    choose({ link });
    map.reveal([link]);
  }

  function chooseRoute(route) {
    const visited = route.nodes.length ? route.nodes : [route.origin, route.destination];
    const nodes = visited.map((id) => network.nodeById.get(id));
    const path = { nodes, links: route.links.map((id) => network.linkById.get(id)) };
    choose({ route, path });
    map.reveal(path.links.length ? path.links : [{ tail: nodes[0], head: nodes[1] }]);
  }

  /** Two nodes in a row pick the link between them, which a dense map may not draw. */
  function pickOnMap(found) {
    const ends = [chosen?.node, found?.node];
    const joins = (link) => ends.includes(link.tail) && ends.includes(link.head);
    const link = ends.every(Boolean) && network.links.find(joins);
    choose(link ? { link } : found);
  }

  watched.on(["design"], () => {
    map.show(watched.design, watched.best.changes);
    describe();
  });
  describe();
  return { atlas: [map.element, inspector], panels: panels.element, chooseLink };
}
