// Where on Earth a network is. Located points are in Web Mercator, in which the world is 1 wide, with y up.

import { call } from "../api.js";

const RADIANS = Math.PI / 180;
const EQUATOR_METRES = 40_075_017;
const FARTHEST_LATITUDE = 89.9;
/** Where a grid is sampled along each axis. A polynomial through five points is true to metres across a country. */
const KNOTS = [0, 0.25, 0.5, 0.75, 1];
const WIDEST_GRID_DEGREES = 90;

/** Turn longitude and latitude into Web Mercator, with the seam in the widest empty band of longitude. */
export function projectDegrees(points) {
  const around = (degrees) => ((degrees % 360) + 360) % 360;
  const longitudes = Float64Array.from(points, (point) => around(point.x)).sort();
  let widest = { from: 0, span: 0 };
  longitudes.forEach((from, k) => {
    const span = (longitudes[k + 1] ?? longitudes[0] + 360) - from;
    if (span > widest.span) widest = { from, span };
  });
  const seam = widest.from + widest.span / 2;
  for (const point of points) {
    const latitude = Math.max(-FARTHEST_LATITUDE, Math.min(point.y, FARTHEST_LATITUDE));
    point.x = (seam + around(point.x - seam)) / 360;
    point.y = Math.asinh(Math.tan(latitude * RADIANS)) / (2 * Math.PI);
  }
}

/** The same for points of a coordinate system, which lie in `box`. Resolves to whether it could be done. */
export async function projectGrid(points, box, crs, signal) {
  const side = Math.max(box.right - box.left, box.top - box.bottom) || 1;
  const samples = KNOTS.flatMap((up) =>
    KNOTS.flatMap((across) => [
      ["x", box.left + across * side],
      ["y", box.bottom + up * side],
    ]),
  );
  const { positions } = await call(`map/positions?${new URLSearchParams([["crs", crs], ...samples])}`, {
    signal,
  }).catch(() => ({}));
  signal.throwIfAborted();
  if (!positions) return false;
  const known = positions.map(([x, y]) => ({ x, y }));
  projectDegrees(known);
  if (known.some(({ x }) => Math.abs(x - known[0].x) * 360 > WIDEST_GRID_DEGREES)) return false;
  for (const point of points) {
    const [across, up] = [weights((point.x - box.left) / side), weights((point.y - box.bottom) / side)];
    point.x = point.y = 0;
    known.forEach(({ x, y }, k) => {
      const weight = across[k % KNOTS.length] * up[Math.floor(k / KNOTS.length)];
      point.x += weight * x;
      point.y += weight * y;
    });
  }
  return true;
}

/** Lagrange's, for each knot. */
function weights(at) {
  const factor = (knot, other) => (other === knot ? 1 : (at - other) / (knot - other));
  return KNOTS.map((knot) => KNOTS.reduce((weight, other) => weight * factor(knot, other), 1));
}

/** How many metres one unit of the map is, at this `y`. */
export function metresPerUnit(y) {
  return EQUATOR_METRES / Math.cosh(2 * Math.PI * y);
}
