// The strip under the map: facts about the chosen link, node or route, and what can be done with it.

import { button, h } from "../dom.js";
import { KINDS } from "../map/strokes.js";
import { count, figure, linkName } from "../words.js";
import { kindsIn } from "./links.js";
import { VERBS } from "./what-if.js";

export function inspect(chosen, watched, edits, actions) {
  const describe = chosen?.link
    ? aboutLink
    : chosen?.node
      ? aboutNode
      : chosen?.route
        ? aboutRoute
        : aboutNothing;
  const { title, facts, buttons } = describe(chosen, watched, edits, actions);
  const solve = `Solve with ${count(edits.size, "change")}`;
  return [
    h("div", { class: "facts" }, title && h("h2", {}, title), h("p", {}, facts.filter(Boolean).join(" · "))),
    h(
      "div",
      { class: "actions" },
      buttons,
      edits.size > 0 && button(solve, actions.solve, { class: "primary", "data-key": "solve" }),
    ),
  ];
}

function aboutNothing() {
  return {
    facts: ["Choose a link to see who uses it, or to force or forbid it. Drag to pan and scroll to zoom."],
  };
}

function aboutLink({ link }, watched, edits, actions) {
  const row = watched.design?.get(link);
  const flow =
    row && `flow ${figure(row.flow)}${link.directed ? "" : ` out, ${figure(row.reverse_flow)} back`}`;
  const offered = {
    candidate: ["required", "forbidden"],
    existing: ["forbidden"],
    required: ["candidate", "forbidden"],
    forbidden: ["candidate", "required"],
  };
  const edit = (status) =>
    button(VERBS[status], () => actions.edit(link, status), {
      "aria-pressed": String(edits.get(link) === status),
      "data-key": status,
    });
  return {
    title: linkName(link),
    facts: [
      KINDS[kindsIn(watched)(link)],
      flow,
      link.status !== "existing" && `build cost ${figure(link.buildCost)}`,
      `unit cost ${figure(link.unitCost)}`,
      `id ${link.id}`,
      link.together && aboutProject(link),
    ],
    buttons: [
      row && button("Who uses it", () => actions.showDemands({ link }), { "data-key": "users" }),
      offered[link.status].map(edit),
    ],
  };
}

function aboutProject({ project, together }) {
  const cost = together.reduce((sum, link) => sum + (link.buildCost || 0), 0);
  return `project ${project}: ${count(together.length, "link")}, ${figure(cost)} in all`;
}

function aboutNode({ node }, watched, edits, actions) {
  return {
    title: node.id,
    facts: ["Choose a second node to pick the link between the two."],
    buttons:
      watched.design &&
      button("Demands from here", () => actions.showDemands({ node }), { "data-key": "from" }),
  };
}

function aboutRoute({ route }) {
  const via = route.nodes.slice(1, -1);
  const served = route.served_amount > 0;
  const each = served ? route.unit_cost : route.unserved_cost / route.amount;
  return {
    title: `${route.origin} → ${route.destination}`,
    facts: [
      `${figure(route.amount)} at ${figure(each)} each`,
      !served ? "not served" : via.length ? `via ${via.join(", ")}` : "direct",
    ],
  };
}
