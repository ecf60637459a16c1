// The gap, what it guarantees, and the chart of the two bounds. They lead until there is an answer.

import { hasEnded } from "../api.js";
import { fill, h, oncePerFrame } from "../dom.js";
import { count, duration, measured, percent, savingShare } from "../words.js";
import { boundsChart } from "./chart.js";

const ENDINGS = {
  gap: "Reached the gap in",
  time_limit: "Reached the time limit after",
  iteration_limit: "Reached the iteration limit after",
  cancelled: "Stopped after",
};

export function boundsPanel(watched) {
  const [gap, promise, clock] = [h("strong"), h("p", { class: "promise" }), h("p", { class: "hint" })];
  const [upper, lower, sunk] = [h("dd"), h("dd"), h("p", { class: "hint" })];
  const chart = boundsChart(watched.signal);

  const update = oncePerFrame(() => {
    const { job, history, best, final } = watched;
    const now = final ? { ...best, iteration: best.iterations } : history.at(-1);
    const total = (cost) => measured(cost, watched.terms.measures.total_cost);
    gap.textContent = percent(now?.gap);
    promise.textContent = guarantee(job, now) + (final ? "" : reachSoFar(watched, now));
    upper.textContent = total((now?.upper_bound ?? NaN) + job.sunk_cost);
    lower.textContent = total((now?.lower_bound ?? NaN) + job.sunk_cost);
    fill(sunk, job.sunk_cost > 0 && `Both include a sunk cost of ${total(job.sunk_cost)}.`);
    const ending = final
      ? best.optimal
        ? "Solved in"
        : (ENDINGS[best.stop_reason] ?? "Ran for")
      : "Solving for";
    fill(clock, now && `${ending} ${duration(now.seconds)} · ${count(now.iteration, "iteration")}`);
    chart.element.hidden = !history.length && hasEnded(job) && !job.has_result;
    chart.show(history);
  });
  watched.on(["job", "progress", "design"], update);

  const key = (name, label, value) =>
    h("div", {}, h("dt", {}, h("span", { class: `swatch ${name}` }), label), value);
  return h(
    "section",
    { class: "bounds", "aria-label": "Bounds" },
    h("div", { class: "headline" }, h("p", { class: "gap" }, h("span", {}, "Gap"), gap), promise),
    chart.element,
    h("dl", { class: "figures" }, key("upper", "Best design", upper), key("lower", "Lower bound", lower)),
    clock,
    sunk,
  );
}

/** The baseline is doing nothing only while no link is forced. */
function reachSoFar({ best, network }, now) {
  const nothing = best?.baseline_cost;
  if (
    nothing == null ||
    now?.upper_bound == null ||
    !(nothing > now.lower_bound) ||
    network?.hasRequired !== false
  )
    return "";
  return ` ${savingShare(Math.max(nothing - now.upper_bound, 0) / (nothing - now.lower_bound))}`;
}

function guarantee(job, now) {
  if (now?.upper_bound == null) {
    if (job.status === "queued")
      return "Waiting for a worker. One that has just been installed first compiles the solver.";
    if (job.status === "succeeded" || !hasEnded(job)) return "Looking for a first design.";
    return job.status === "failed"
      ? "This job failed before it found a design."
      : "Stopped before it found a design.";
  }
  if (now.gap == null) return "There is a design, but no proof yet of how good it is.";
  if (now.gap === 0) return "Proven optimal: no other network costs less.";
  const claim = `costs at most ${percent(now.gap)} more than the best possible network.`;
  return now.optimal ? `Proven optimal: it ${claim}` : `This design ${claim}`;
}
