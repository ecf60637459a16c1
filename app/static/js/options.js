// The fields for a job's `options`, and for its priority.

import { h } from "./dom.js";
import { choice, field, numberInput } from "./forms.js";

const METHODS = [
  ["auto", "Best available"],
  ["paper", "As published"],
];
const PRIORITIES = [
  ["", "In turn"],
  ["5", "Before my other jobs"],
  ["-5", "After my other jobs"],
];

export function optionFields(given = {}, limitLabel = "Time limit (s)") {
  const method = choice(METHODS, given.method);
  const timeLimit = numberInput(given.time_limit ?? 60, { required: true });
  const gap = numberInput(given.gap == null ? null : Number((given.gap * 100).toPrecision(12)));
  const showDefaultGap = () => (gap.placeholder = method.value === "paper" ? "its own" : "0.01");
  method.addEventListener("change", showDefaultGap);
  showDefaultGap();
  const priority = choice(PRIORITIES, "");
  const element = h(
    "div",
    { class: "fields" },
    field("Method", method, { pointer: "/options/method" }),
    field(limitLabel, timeLimit, { pointer: "/options/time_limit" }),
    field("Stop at gap (%)", gap, { pointer: "/options/gap" }),
    field("If it must wait, start", priority, { pointer: "/priority" }),
  );
  const read = () => ({
    method: method.value,
    time_limit: timeLimit.valueAsNumber,
    gap: gap.value === "" ? null : gap.valueAsNumber / 100,
  });
  return { element, read, query: () => ({ priority: priority.value }) };
}
