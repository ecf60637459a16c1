// A scenario in the making: links forced or forbidden, scales, a budget, options, and the button that solves it.

import { call } from "../api.js";
import { button, fill, h } from "../dom.js";
import { attempt, field, numberInput, problemBox } from "../forms.js";
import { optionFields } from "../options.js";
import { jobName, openJob } from "../status.js";
import { count, figure, linkName } from "../words.js";

/** The statuses that a what-if can give a link, and the verb for each. */
export const VERBS = { required: "Force", forbidden: "Forbid", candidate: "Allow" };
const IN_A_NAME = { required: "with", forbidden: "without", candidate: "allowing" };

export function whatIf(watched, { onEdit, onChoose }) {
  /** The new status of each changed link. */
  const edits = new Map();
  const [list, box] = [h("ul", { class: "edits", "aria-label": "Changed links" }), problemBox()];
  const [demand, buildCost] = [0, 1].map(() => numberInput(100, { required: true }));
  const budget = numberInput(watched.instance.budget ?? "", { placeholder: "None" });
  const options = optionFields({ ...watched.instance.options, time_limit: watched.job.time_limit });
  const control = h("button", { class: "primary" }, "Solve again");
  const form = h(
    "form",
    { class: "stack" },
    list,
    h(
      "div",
      { class: "fields" },
      field("Demand (% of now)", demand, { pointer: "/demand_scale" }),
      field("Build costs (% of now)", buildCost, { pointer: "/build_cost_scale" }),
      field("Budget", budget, { pointer: "/budget" }),
    ),
    options.element,
    box,
    h("div", {}, control),
  );

  async function solve() {
    const limit = budget.value === "" ? null : budget.valueAsNumber;
    const name = nameOf(watched.job, edits, { demand, "build costs": buildCost });
    const limited = limit === null ? "no budget" : `budget ${figure(limit)}`;
    const changed = [...edits].flatMap(([link, status]) =>
      withItsProject(link).map(({ id }) => [id, { status }]),
    );
    const json = {
      name: limit === (watched.instance.budget ?? null) ? name : `${name}, ${limited}`,
      links: Object.fromEntries(changed),
      budget: limit,
      demand_scale: demand.valueAsNumber / 100,
      build_cost_scale: buildCost.valueAsNumber / 100,
      options: options.read(),
    };
    openJob(await call(`jobs/${watched.id}/scenarios`, { json, signal: watched.signal }));
  }

  /** Give a link and its project this status, or take the change back if it already has it. */
  function toggle(link, status) {
    const had = edits.get(link);
    for (const member of withItsProject(link)) edits.delete(member);
    if (had !== status) edits.set(link, status);
    show();
    onEdit();
  }

  function show() {
    const item = ([link, status]) =>
      h(
        "li",
        {},
        h("strong", {}, VERBS[status]),
        button(linkName(link), () => onChoose(link), { class: "plain" }),
        button("Undo", () => toggle(link, status), {
          class: "quiet",
          "aria-label": `Undo ${linkName(link)}`,
        }),
      );
    const advice =
      "Choose a link on the map or in the table to force or forbid it. Or change the figures below.";
    fill(list, edits.size ? Array.from(edits, item) : h("li", { class: "hint" }, advice));
  }

  form.addEventListener("submit", attempt(solve, { control, box, form }));
  show();
  return { element: form, edits, toggle, submit: () => form.requestSubmit() };
}

function withItsProject(link) {
  return link.together ?? [link];
}

/** The parent's name and what differs, so that what-ifs can be told apart in the list of jobs. */
function nameOf(parent, edits, scales) {
  const links =
    edits.size > 2
      ? [`${count(edits.size, "link")} changed`]
      : Array.from(edits, ([link, status]) => `${IN_A_NAME[status]} ${linkName(link)}`);
  const scaled = Object.entries(scales).filter(([, input]) => input.valueAsNumber !== 100);
  return [jobName(parent), ...links, ...scaled.map(([what, input]) => `${what} ${input.value}%`)].join(", ");
}
