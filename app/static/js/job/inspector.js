// The strip under the map: facts about the chosen link, node or route, and what can be done with it.

import { button, h } from "../dom.js";
import { fullness, KINDS, kindsIn } from "../map/pictures.js";
import { count, linkTitle, measured, share } from "../words.js";
import { ratio, ratioOf } from "./appraisal.js";
import { via } from "./demands.js";
import { VERBS } from "./edits.js";

const OFFERED = {
  candidate: ["required", "forbidden"],
  existing: ["forbidden"],
  required: ["candidate", "forbidden"],
  forbidden: ["candidate", "required"],
};

/** `desk` has the `watched` job, its `edits` and `appraisal`, and the `actions` that buttons take. */
export function inspect(chosen, desk) {
  const describers = { drawing: aboutDrawing, link: aboutLink, node: aboutNode, route: aboutRoute };
  const describe = Object.entries(describers).find(([key]) => chosen?.[key])?.[1] ?? aboutNothing;
  const { title, facts, buttons } = describe(chosen, desk);
  return [
    h("div", { class: "facts" }, title && h("h2", {}, title), h("p", {}, facts.filter(Boolean).join(" · "))),
    h("div", { class: "actions" }, buttons, solveButton(desk)),
  ];
}

export function solveButton({ edits, actions }) {
  const label = `Solve with ${count(edits.size, "change")}`;
  return edits.size > 0 && button(label, actions.solve, { class: "primary", "data-key": "solve" });
}

export function linkButtons(link, { watched, edits, actions }) {
  const edit = button("Edit", () => actions.edit(link), { "data-key": "edit" });
  if (link.isNew) return [edit, button("Remove", () => edits.set(link, {}))];
  const status = (to) =>
    button(VERBS[to], () => edits.toggle(link, to), {
      "aria-pressed": String(edits.statusOf(link) === to),
      "data-key": to,
    });
  const users = () => actions.showDemands({ link });
  return [
    OFFERED[link.status].map(status),
    edit,
    watched.design?.has(link) && button("Who uses it", users, { "data-key": "users" }),
    watched.final &&
      watched.design?.has(link) &&
      button("If it fails", () => actions.fail(link), { "data-key": "fail" }),
  ];
}

function aboutNothing(_, { actions }) {
  return {
    facts: [
      "Choose a link to see who uses it, or to force, forbid or edit it. Drag to pan and scroll to zoom.",
    ],
    buttons: button("Draw a link", () => actions.draw(), { "data-key": "draw" }),
  };
}

function aboutDrawing({ node }, { actions }) {
  return {
    title: "A new candidate",
    facts: [node ? `From ${node.id}. Choose the node where it ends.` : "Choose the node where it starts."],
    buttons: button("Cancel", actions.clear, { "data-key": "draw" }),
  };
}

function aboutLink({ link }, desk) {
  const { watched, edits, appraisal } = desk;
  const { measures } = watched.terms;
  const amount = (value) => measured(value, measures.amount);
  const [title, buttons, edited] = [
    linkTitle(link),
    linkButtons(link, desk),
    edits.inWords(edits.fieldsOf(link)),
  ];
  if (link.isNew) return { title, buttons, facts: ["A new candidate", edited] };
  const [row, worth] = [watched.design?.get(link), appraisal.of(link)];
  const facts = [
    KINDS[kindsIn(watched.design, watched.best?.changes)(link)],
    edited && `to change: ${edited}`,
    row && `flow ${amount(row.flow)}${link.directed ? "" : ` out, ${amount(row.reverse_flow)} back`}`,
    link.capacity !== null &&
      `capacity ${amount(link.capacity)}${row ? `, ${share(fullness(row))} full` : ""}`,
    link.status !== "existing" && `build cost ${measured(link.buildCost, measures.build_cost)}`,
    `unit cost ${measured(link.unitCost, measures.unit_cost)}`,
    link.id !== link.name && `id ${link.id}`,
    link.together && aboutProject(link, measures),
    worth?.benefit != null &&
      `benefit ${measured(worth.benefit, measures.routing_cost)}, ratio ${ratio(ratioOf(worth))}`,
  ];
  return { title, facts, buttons };
}

function aboutProject({ project, together }, measures) {
  const cost = together.reduce((sum, link) => sum + (link.buildCost || 0), 0);
  return `project ${project}: ${count(together.length, "link")}, ${measured(cost, measures.build_cost)} in all`;
}

function aboutNode({ node }, { watched, actions }) {
  return {
    title: node.id,
    facts: ["Choose a second node to pick the link between the two."],
    buttons: [
      watched.design &&
        button("Demands from here", () => actions.showDemands({ node }), { "data-key": "from" }),
      button("Draw a link from here", () => actions.draw(node), { "data-key": "draw" }),
    ],
  };
}

function aboutRoute({ route }, { watched }) {
  const { measures } = watched.terms;
  const paths = route.paths ?? (route.served_amount > 0 ? [{ ...route, amount: route.served_amount }] : []);
  const unserved = route.amount - route.served_amount;
  const each = (amount, cost) =>
    `${measured(amount, measures.amount)} at ${measured(cost, measures.unit_cost)} each`;
  return {
    title: `${route.origin} → ${route.destination}`,
    facts: [
      ...paths.map((path) => `${each(path.amount, path.unit_cost)}, ${via(path)}`),
      unserved > 1e-9 * route.amount && `${each(unserved, route.unserved_cost / unserved)}, not served`,
    ],
  };
}
