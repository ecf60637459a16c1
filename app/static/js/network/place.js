// Turning coordinates, or the lack of them, into positions on a flat map.

import { seededRandom } from "../random.js";
import { projectDegrees, projectGrid } from "./earth.js";
import { layOut } from "./layout.js";

const ROUNDS = 60;

/**
 * Give every node and every point of a link's shape a flat `x` and `y`. Resolves to how many were `madeUp`,
 * and the `ground` that they are on: "earth", "plane", or null if distances on the map mean nothing.
 */
export async function place({ nodes, links, sketch, geographic }, crs, signal) {
  const shaped = links.filter((link) => link.shape);
  for (const { tail, head, shape } of shaped) {
    if (Number.isNaN(tail.x)) Object.assign(tail, shape[0]);
    if (Number.isNaN(head.x)) Object.assign(head, shape.at(-1));
  }
  const known = nodes.filter((node) => !Number.isNaN(node.x));
  const points = [...known, ...shaped.flatMap((link) => link.shape)];
  if (geographic) projectDegrees(points);
  const located =
    geographic || (crs && known.length && (await projectGrid(points, boundsOf(points), crs, signal)));

  const neighbours = nodes.map(() => []);
  for (const { tail, head } of sketch) {
    neighbours[tail.index].push(head);
    neighbours[head.index].push(tail);
  }
  if (!known.length) layOut(nodes, neighbours);
  else if (known.length < nodes.length) fillIn(nodes, known, neighbours);
  return { madeUp: nodes.length - known.length, ground: located ? "earth" : known.length ? "plane" : null };
}

export function boundsOf(points) {
  const box = { left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
  for (const { x, y } of points) {
    box.left = Math.min(box.left, x);
    box.right = Math.max(box.right, x);
    box.bottom = Math.min(box.bottom, y);
    box.top = Math.max(box.top, y);
  }
  return box;
}

/** Put each node without coordinates among its neighbours, nudged so that none coincide. */
function fillIn(nodes, known, neighbours) {
  const { left, right, top, bottom } = boundsOf(known);
  const loose = nodes.filter((node) => Number.isNaN(node.x));
  for (const node of loose) Object.assign(node, { x: (left + right) / 2, y: (top + bottom) / 2 });
  for (let round = 0; round < ROUNDS; round++) {
    for (const node of loose) {
      const near = [node, ...neighbours[node.index]];
      for (const axis of "xy") node[axis] = near.reduce((sum, other) => sum + other[axis], 0) / near.length;
    }
  }
  const random = seededRandom(0);
  const reach = 0.12 * (Math.max(right - left, top - bottom) || 1);
  for (const node of loose) for (const axis of "xy") node[axis] += (random() - 0.5) * reach;
}
