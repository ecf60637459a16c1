// The two bounds over time. Height is distance from the best cost, on a scale that is logarithmic
// either side of it, so that the first guess and the last hundredth of a percent are both in view.

import { fill, h, oncePerFrame, onResize, svg } from "../dom.js";
import { count, duration, roundTicks } from "../words.js";

const HEIGHT = 190;
const PAD = { left: 52, right: 10, top: 10, bottom: 22 };
const FARTHEST = 10;
const CLOSEST_TICKS = 15;

export function boundsChart(signal) {
  const plot = svg("svg", { height: HEIGHT, role: "img" });
  const element = h("div", { class: "chart" }, plot);
  let history = [];
  const redraw = oncePerFrame(() => draw(plot, history, element.clientWidth));
  onResize(element, redraw, signal);
  const show = (reports) => {
    history = reports;
    redraw();
  };
  return { element, show };
}

function draw(plot, history, width) {
  const last = history.at(-1);
  const span = last ? `${count(history.length, "report")} over ${duration(last.seconds)}` : "no reports yet";
  plot.ariaLabel = `Lower and upper bound: ${span}`;
  if (!last)
    return fill(plot, svg("text", { x: "50%", y: "50%", class: "middle" }, "The bounds will appear here"));

  const right = width - PAD.right;
  const start = history[0].seconds;
  const x = (seconds) =>
    right - ((last.seconds - seconds) / (last.seconds - start || 1)) * (right - PAD.left);
  const { y, ticks } = costAxis(history);
  const upper = steps(history, "upper_bound", x, y);
  const lower = steps(history, "lower_bound", x, y);
  const between = upper.length ? [...upper, ...lower.filter(([at]) => at >= upper[0][0]).reverse()] : [];
  fill(
    plot,
    ticks.map(({ at, label, best }) => [
      svg("line", { x1: PAD.left, x2: right, y1: at, y2: at, class: best ? "rule best" : "rule" }),
      svg("text", { x: PAD.left - 8, y: at + 4, class: "end" }, label),
    ]),
    timeTicks(start, last.seconds, width).map(({ seconds, label }) =>
      svg("text", { x: x(seconds), y: HEIGHT - 4, class: x(seconds) > right - 16 ? "end" : "middle" }, label),
    ),
    svg("polygon", { points: between.join(" "), class: "between" }),
    Object.entries({ lower, upper }).map(([name, line]) => [
      svg("polyline", { points: line.join(" "), class: name }),
      line.length > 0 && svg("circle", { cx: line.at(-1)[0], cy: line.at(-1)[1], r: 3.5, class: name }),
    ]),
  );
}

function costAxis(history) {
  const last = history.at(-1);
  const best = last.upper_bound ?? last.lower_bound;
  const offset = (cost) => Math.min((cost - best) / (best || 1), FARTHEST);
  // The scale is linear within this distance of the best cost; it tightens as the gap closes.
  const fine = 10 ** Math.max(-4, Math.min(-2, Math.floor(Math.log10(last.gap ?? 1)) || 0)) / 2;
  const stretch = (share) => Math.asinh(share / fine);
  const firstDesign = history.find((report) => report.upper_bound != null)?.upper_bound ?? best;
  const top = stretch(Math.max(offset(firstDesign), 0.01));
  const bottom = stretch(Math.min(offset(history[0].lower_bound), -0.01));
  const height = (share) =>
    PAD.top + ((top - stretch(share)) / (top - bottom)) * (HEIGHT - PAD.top - PAD.bottom);

  const ticks = [{ at: height(0), label: "best", best: true }];
  for (const size of [1, 10, 0.1, 100, 0.01, 1000]) {
    for (const sign of [1, -1]) {
      const at = height((sign * size) / 100);
      const inside = at > PAD.top - 1 && at < HEIGHT - PAD.bottom + 1;
      if (inside && ticks.every((tick) => Math.abs(tick.at - at) >= CLOSEST_TICKS)) {
        ticks.push({ at, label: `${sign > 0 ? "+" : "−"}${size}%`, best: false });
      }
    }
  }
  return { y: (cost) => height(offset(cost)), ticks };
}

/** A bound holds until the next report, so it is a staircase, here with at most one step a pixel. */
function steps(history, bound, x, y) {
  const points = [];
  history.forEach((report, k) => {
    const at = Math.round(x(report.seconds));
    const superseded = points.length && history[k + 1] && Math.round(x(history[k + 1].seconds)) === at;
    if (report[bound] == null || superseded) return;
    if (points.length) points.push([at, points.at(-1)[1]]);
    points.push([at, Number(y(report[bound]).toFixed(1))]);
  });
  return points;
}

function timeTicks(start, end, width) {
  if (start === end) return [{ seconds: end, label: duration(end) }];
  const [unit, name] = end < 0.2 ? [0.001, "ms"] : end < 300 ? [1, "s"] : [60, "min"];
  const ticks = roundTicks(start / unit, end / unit, Math.max(width / 80, 2));
  return ticks.map((tick) => ({ seconds: tick * unit, label: `${tick} ${name}` }));
}
