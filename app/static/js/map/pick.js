// What lies under the pointer.

import { pixelsOf } from "./lanes.js";

const REACH = { node: 7, link: 7 };
const WIDEST_LANES = 20;
// A link of the design wins over a candidate that is only this many pixels nearer.
const CANDIDATE_HANDICAP = 2;

/** The nearest `{ node }` or `{ link }` within reach of a pixel, or null. */
export function pick(pixel, nodes, strokes, camera) {
  const project = camera.projection();
  const { x, y } = camera.pointAt(pixel);
  const reach = (REACH.link + WIDEST_LANES) / camera.scale;
  const box = { left: x - reach, right: x + reach, bottom: y - reach, top: y + reach };
  const close = nodes.filter((node) => Math.abs(node.x - x) <= reach && Math.abs(node.y - y) <= reach);
  const node = nearest(close, REACH.node, (node) => toSegment(pixel, project(node), project(node)));
  if (node) return { node };
  const stroke = nearest(strokesIn(box, strokes), REACH.link, ({ link, kind, offset }) => {
    const points = pixelsOf(link, project, offset);
    let least = Infinity;
    for (let k = 1; k < points.length; k++)
      least = Math.min(least, toSegment(pixel, points[k - 1], points[k]));
    return least + (kind === "candidate" ? CANDIDATE_HANDICAP : 0);
  });
  return stroke && { link: stroke.link };
}

/** Those whose own boxes overlap this one. */
export function strokesIn({ left, right, top, bottom }, strokes) {
  return strokes.filter(
    ({ box }) => box.left <= right && box.right >= left && box.bottom <= top && box.top >= bottom,
  );
}

function nearest(items, reach, distanceTo) {
  let found = null;
  for (const item of items) {
    const distance = distanceTo(item);
    if (distance <= reach) [found, reach] = [item, distance];
  }
  return found;
}

function toSegment([x, y], [fromX, fromY], [toX, toY]) {
  const dx = toX - fromX;
  const dy = toY - fromY;
  const along = Math.min(Math.max(((x - fromX) * dx + (y - fromY) * dy) / (dx * dx + dy * dy || 1), 0), 1);
  return Math.hypot(x - fromX - along * dx, y - fromY - along * dy);
}
