// Lines that would cover one another are drawn side by side: parallel links, and one link in several colours.

import { course } from "../network/network.js";

/** Give each stroke its `offset`, in pixels to the side. Candidates share a lane, as pipes come in many sizes. */
export function layInLanes(strokes, nodeCount, gap) {
  const way = ({ tail, head, shape }) =>
    shape?.length > 2
      ? shape
      : Math.min(tail.index, head.index) * nodeCount + Math.max(tail.index, head.index);
  for (const together of Map.groupBy(strokes, (each) => way(each.link)).values()) {
    if (together.length === 1) continue;
    const lanes = [...Map.groupBy(together, (each) => (each.kind === "candidate" ? null : each)).values()];
    let edge = -lanes.reduce((sum, [{ width }]) => sum + width + gap, 0) / 2;
    for (const lane of lanes) {
      const breadth = lane[0].width + gap;
      for (const each of lane)
        each.offset = (edge + breadth / 2) * (each.link.tail.index < each.link.head.index ? 1 : -1);
      edge += breadth;
    }
  }
}

/** The pixels that a link is drawn through. */
export function pixelsOf(link, project, offset = 0) {
  const points = course(link).map(project);
  if (!offset) return points;
  const [[fromX, fromY], [toX, toY]] = [points[0], points.at(-1)];
  const share = offset / (Math.hypot(toX - fromX, toY - fromY) || 1);
  return points.map(([x, y]) => [x + (fromY - toY) * share, y + (toX - fromX) * share]);
}
