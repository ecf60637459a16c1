// Positions for a network without coordinates: distances on the map follow steps along the links.

import { seededRandom } from "../random.js";

// Distances are kept to this many node pairs: all of them up to 500 nodes.
const PAIRS = 250_000;
const FEWEST_PIVOTS = 10;
const ROUNDS = 30;

/** Stress descent: each node is pulled to its distance from every pivot, less and less firmly. */
export function layOut(nodes, neighbours) {
  const random = seededRandom(0);
  const pivots = shuffled(nodes, random).slice(0, Math.max(FEWEST_PIVOTS, PAIRS / nodes.length));
  const rows = pivots.map((pivot) => ({ pivot, steps: stepsFrom(pivot, neighbours) }));
  const farthest = rows.reduce((most, { steps }) => steps.reduce((a, b) => Math.max(a, b), most), 1);
  for (const node of nodes) Object.assign(node, { x: random(), y: random() });

  for (let round = 0; round < ROUNDS; round++) {
    const firmness = farthest ** 2 * (0.02 / farthest ** 2) ** (round / (ROUNDS - 1));
    for (const { pivot, steps } of shuffled(rows, random)) {
      for (const node of nodes) {
        const wanted = steps[node.index] < 0 ? farthest + 1 : steps[node.index];
        if (wanted) pull(node, pivot, wanted, Math.min(firmness / wanted ** 2, 1));
      }
    }
    for (const node of nodes) {
      for (const other of neighbours[node.index]) pull(node, other, 1, Math.min(firmness, 0.5));
    }
  }
}

function pull(node, anchor, wanted, share) {
  const dx = node.x - anchor.x;
  const dy = node.y - anchor.y;
  const stretch = share * (wanted / (Math.sqrt(dx * dx + dy * dy) || 1) - 1);
  node.x += dx * stretch;
  node.y += dy * stretch;
}

/** Links to cross to each node; -1 where there is no way. */
function stepsFrom(start, neighbours) {
  const steps = new Int32Array(neighbours.length).fill(-1);
  steps[start.index] = 0;
  const queue = [start];
  for (const node of queue) {
    for (const next of neighbours[node.index]) {
      if (steps[next.index] >= 0) continue;
      steps[next.index] = steps[node.index] + 1;
      queue.push(next);
    }
  }
  return steps;
}

function shuffled(items, random) {
  const keyed = items.map((item) => [random(), item]);
  return keyed.sort((a, b) => a[0] - b[0]).map(([, item]) => item);
}
