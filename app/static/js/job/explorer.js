// The map, the tables and the what-if, tied together by what is chosen: a link, a node or a route.

import { fill, h, switcher } from "../dom.js";
import { NetworkMap } from "../map/map.js";
import { zoneKeys } from "../map/marks.js";
import { designPicture, loadPicture } from "../map/pictures.js";
import { linksOfChoice } from "../network/network.js";
import { sweepForm } from "../sweep/form.js";
import { tabs } from "../tabs.js";
import { appraisalTable } from "./appraisal.js";
import { demandTable } from "./demands.js";
import { Edits } from "./edits.js";
import { failuresPanel } from "./failures.js";
import { inspect, linkButtons, solveButton } from "./inspector.js";
import { editLink, editNewLink } from "./link-editor.js";
import { linkTable } from "./links.js";
import { sensitivityPanel } from "./sensitivity.js";
import { whatIf } from "./what-if.js";
import { winnersPanel } from "./winners.js";

const COLOURINGS = { status: "What is built", load: "How full" };

export function explorer(watched) {
  const { network } = watched;
  let [chosen, colouring, zones] = [null, null, []];

  const edits = new Edits(watched.terms.measures, () => {
    scenario.show();
    choose(chosen?.link?.isNew && !edits.list().some(({ link }) => link === chosen.link) ? null : chosen);
  });
  const actions = {
    edit: (link) => (link.isNew ? describeNewLink(link) : editLink(link, edits)),
    draw: (node) => choose({ drawing: true, node }),
    clear: () => choose(null),
    solve() {
      panels.open("What if");
      scenario.submit();
    },
    fail(link) {
      if (edits.statusOf(link) !== "forbidden") edits.toggle(link, "forbidden");
      panels.open("What if");
      scenario.submit({ held: true });
    },
    showDemands(filter) {
      demands.filter(filter);
      open("Demands");
    },
  };
  const rowActions = (link) => [linkButtons(link, desk), solveButton(desk)];

  const map = new NetworkMap(network, watched.signal, pickOnMap);
  const inspector = h("div", { class: "inspector", role: "region", "aria-label": "Chosen on the map" });
  const appraisal = appraisalTable(watched, chooseChoice, rowActions);
  const links = linkTable(watched, chooseLink, rowActions);
  const demands = demandTable(watched, chooseRoute);
  const scenario = whatIf(watched, edits, { onChoose: chooseLink, onAdd: () => describeNewLink({}) });
  const sweep = sweepForm(watched);
  const failures = failuresPanel(watched, chooseLink, rowActions);
  const winners = winnersPanel(watched, { onZones: showZones, onNode: (node) => choose({ node }) });
  const desk = { watched, edits, appraisal, actions };
  const parts = {
    Appraisal: appraisal,
    Links: links,
    Demands: demands,
    "What if": scenario,
    Sweep: sweep,
    "Who gains": winners,
    "How sure": sensitivityPanel(watched, chooseChoice),
    Failures: failures,
  };
  const panels = tabs(parts);

  function open(tab) {
    panels.open(tab);
    const { top } = panels.element.getBoundingClientRect();
    if (top > innerHeight * 0.6) scrollBy(0, top - innerHeight * 0.3);
  }

  function choose(choice) {
    chosen = choice;
    const { link, node, drawing, paths, ends = link ? [link.tail, link.head] : [node] } = chosen ?? {};
    const lit = link && (link.together?.filter(({ id }) => network.linkById.has(id)) ?? [link]);
    map.mark({
      links: lit,
      nodes: ends.filter(Boolean),
      paths,
      zones,
      edits: edits.list(),
      drawing,
      drawingFrom: drawing && node,
    });
    for (const table of [appraisal, links, failures]) table.mark(link);
    demands.mark(chosen?.route);
    describe();
  }

  function showZones(given) {
    zones = given.filter(({ gain }) => gain).toSorted((a, b) => Math.abs(b.gain) - Math.abs(a.gain));
    choose(chosen);
    if (watched.design) paint();
  }

  function describe() {
    fill(inspector, inspect(chosen, desk));
  }

  function chooseLink(link) {
    choose({ link });
    map.reveal([link]);
  }

  function chooseChoice(choice) {
    const own = linksOfChoice(network, choice);
    choose({ link: own[0] });
    map.reveal(own);
  }

  function chooseRoute(route) {
    const ends = [route.origin, route.destination].map((id) => network.nodeById.get(id));
    const paths = (route.paths ?? [route]).map((path, _, [largest]) => ({
      nodes: path.nodes.map((id) => network.nodeById.get(id)),
      links: path.links.map((id) => network.linkById.get(id)),
      share: path.amount / largest.amount,
    }));
    choose({ route, paths, ends });
    map.reveal([{ tail: ends[0], head: ends[1] }, ...paths.flatMap((path) => path.links)]);
    // On a narrow window the map is above the tables, and may be out of sight.
    if (map.element.getBoundingClientRect().bottom < innerHeight / 4) map.element.scrollIntoView();
  }

  function describeNewLink(link) {
    editNewLink(link, network, edits, chooseLink);
  }

  /** Two nodes in a row pick the link between them, which a dense map may not draw; or while drawing, make one. */
  function pickOnMap(found, pixel) {
    const [tail, head] = [chosen?.node, found?.node];
    if (chosen?.drawing && pixel) {
      if (!tail || !head || head === tail) return actions.draw(tail ?? head);
      choose(null);
      return describeNewLink({ tail, head });
    }
    const joins = (link) => [tail, head].includes(link.tail) && [tail, head].includes(link.head);
    const link = tail && head && network.links.find(joins);
    choose(link ? { link } : found);
  }

  function paint(by = colouring) {
    const { design, best } = watched;
    colouring = by;
    const shown = by ?? (network.hasCapacities && !best.changes ? "load" : "status");
    const picture =
      shown === "load" ? loadPicture(network, design) : designPicture(network, design, best.changes);
    map.show({ ...picture, keys: [...zoneKeys(zones, watched.terms.measures), ...picture.keys] });
    fill(map.tools, network.hasCapacities && switcher("Colour by", COLOURINGS, shown, paint));
    describe();
  }

  watched.on(["design"], () => paint());
  describe();
  return {
    atlas: [map.element, inspector],
    panels: panels.element,
    chooseLink,
    chooseChoice,
    showAppraisal: () => open("Appraisal"),
    showUnserved: () => actions.showDemands({ unserved: true }),
  };
}
