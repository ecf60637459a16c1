// Starting a sweep from a job, and the way back to its earlier ones.

import { allPages, call, Problem } from "../api.js";
import { fill, h } from "../dom.js";
import { attempt, choice, field, numberIn, numberInput, problemBox } from "../forms.js";
import { optionFields } from "../options.js";
import { statusBadge, sweepAddress } from "../status.js";
import { moment, titled } from "../words.js";

export function sweepForm({ id, job, instance, terms, signal }) {
  const variables = new Map(terms.variables.map((variable) => [variable.key, variable]));
  const labels = terms.variables.map(({ key, label, measure }) => [key, titled(label, measure)]);
  const vary = choice(labels, "budget");
  const steps = numberInput(8, { min: 2, max: 100, step: 1, required: true });
  const [from, to] = [0, 1].map(() => numberInput(null, { placeholder: "Automatic" }));
  const options = optionFields({ ...instance.options, time_limit: job.time_limit }, "Time a point (s)");
  const [control, box, earlier] = [
    h("button", { class: "primary" }, "Run the sweep"),
    problemBox(),
    h("ul", { class: "earlier" }),
  ];
  const form = h(
    "form",
    { class: "stack" },
    h(
      "p",
      { class: "hint" },
      "What would twice the budget buy? A sweep solves this job again at several values of one figure.",
    ),
    h(
      "div",
      { class: "fields" },
      field("Vary", vary),
      field("Points", steps, { pointer: "/steps" }),
      field("Lowest", from, { pointer: "/lowest" }),
      field("Highest", to, { pointer: "/highest" }),
    ),
    options.element,
    box,
    h("div", {}, control),
    earlier,
  );

  function points() {
    const [low, high, count] = [from, to, steps].map(numberIn);
    if (low === null && high === null) return { steps: count };
    if (low === null || high === null) {
      const errors = [
        { pointer: low === null ? "/lowest" : "/highest", detail: "give both ends, or neither" },
      ];
      throw new Problem(422, { errors });
    }
    const at = (k) => (low + ((high - low) * k) / (count - 1)) / variables.get(vary.value).factor;
    return { values: Array.from({ length: count }, (_, k) => Number(at(k).toPrecision(12))) };
  }

  async function start() {
    const json = { vary: vary.value, ...points(), options: options.read() };
    location.hash = sweepAddress(
      (await call(`jobs/${id}/sweeps`, { json, query: options.query(), signal })).id,
    );
  }

  async function open() {
    const sweeps = await allPages("sweeps", "sweeps", { query: { limit: 100 }, signal }).catch(() => []);
    const item = (sweep) =>
      h(
        "li",
        {},
        h(
          "a",
          { href: sweepAddress(sweep.id) },
          `${variables.get(sweep.vary).label}, ${moment(sweep.created_at)}`,
        ),
        statusBadge(sweep),
      );
    fill(earlier, sweeps.filter((sweep) => sweep.parent_id === id).map(item));
  }

  form.addEventListener("submit", attempt(start, { control, box, form }));
  return { element: form, open };
}
