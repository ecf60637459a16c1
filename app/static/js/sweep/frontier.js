// Total cost against the figure that a sweep varies. Each point can be chosen.

import { fill, h, oncePerFrame, onResize, svg } from "../dom.js";
import { measured, roundTicks, short, titled, valueText } from "../words.js";

const HEIGHT = 230;
const PAD = { left: 56, right: 16, top: 26, bottom: 40 };

export function frontierChart(signal, onChoose) {
  const plot = svg("svg", { height: HEIGHT, role: "group", "aria-label": "Frontier" });
  const element = h("div", { class: "chart frontier" }, plot);
  let state;
  const redraw = oncePerFrame(() => state && draw(plot, state, element.clientWidth, onChoose));
  onResize(element, redraw, signal);
  const show = (given) => {
    state = given;
    redraw();
  };
  return { element, show };
}

function draw(plot, { vary, points, chosen, measures }, width, onChoose) {
  const solved = points.filter((point) => point.total !== null);
  const { label, factor, measure } = vary;
  const title = titled(label, measure);
  const across = axis(
    points.map(({ value }) => value * factor),
    PAD.left + 10,
    width - PAD.right,
    width / 70,
  );
  const up = axis(
    solved.flatMap(({ total, least }) => [total, least]),
    HEIGHT - PAD.bottom - 12,
    PAD.top,
    5,
  );
  const [x, floor] = [({ value }) => across.at(value * factor), HEIGHT - PAD.bottom];
  const line = (key) => solved.map((point) => [x(point), up.at(point[key])]);

  const mark = (point) => {
    const [cx, cy] = [x(point), point.total === null ? floor : up.at(point.total)];
    const outcome =
      point.total === null ? point.outcome : `total cost ${measured(point.total, measures.total_cost)}`;
    const words = `${label} ${valueText(vary, point.value)}: ${outcome}`;
    const choose = () => onChoose(point);
    const onkeydown = (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      choose();
    };
    return svg(
      "g",
      {
        role: "button",
        tabindex: 0,
        "aria-label": words,
        "aria-pressed": String(point === chosen),
        "data-key": point.job_id,
        onclick: choose,
        onkeydown,
      },
      svg("title", {}, words),
      svg("circle", { cx, cy, r: 12, class: "reach" }),
      point.total === null && point.status === "failed"
        ? svg("text", { x: cx, y: cy + 4, class: "middle failed" }, "✕")
        : svg("circle", {
            cx,
            cy,
            r: point.total === null ? 3 : 4.5,
            class: point.total === null ? "waiting" : "upper",
          }),
    );
  };

  fill(
    plot,
    svg("text", { x: 0, y: 10 }, titled("Total cost", measures.total_cost)),
    up.ticks.map(([tick, text]) => [
      svg("line", { x1: PAD.left, x2: width - PAD.right, y1: up.at(tick), y2: up.at(tick), class: "rule" }),
      svg("text", { x: PAD.left - 8, y: up.at(tick) + 4, class: "end" }, text),
    ]),
    svg("line", { x1: PAD.left, x2: width - PAD.right, y1: floor, y2: floor, class: "rule best" }),
    across.ticks.map(([tick, text]) =>
      svg("text", { x: across.at(tick), y: floor + 20, class: "middle" }, text),
    ),
    svg("text", { x: (width + PAD.left) / 2, y: HEIGHT - 2, class: "middle" }, title),
    svg("polygon", { points: [...line("total"), ...line("least").reverse()].join(" "), class: "between" }),
    svg("polyline", { points: line("total").join(" "), class: "upper" }),
    points.map(mark),
  );
}

/** From the range of `values` to that of pixels, with about `most` round ticks. */
function axis(values, from, to, most) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  if (!(high - low > 1e-9 * high))
    return { at: () => (from + to) / 2, ticks: values.slice(0, 1).map((value) => [value, short(value)]) };
  const ticks = roundTicks(low, high, Math.max(most, 3));
  return {
    at: (value) => from + ((value - low) / (high - low)) * (to - from),
    ticks: ticks.map((tick) => [tick, short(tick)]),
  };
}
