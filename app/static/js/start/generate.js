// A random instance of the paper's class, as the source of a draft.

import { call } from "../api.js";
import { seededRandom } from "../random.js";

const NOTES = [
  "The places lie in a 100 × 100 square, and each sends one unit of demand to every other.",
  "A link costs 10 × its length to build, and 1 × its length for each unit that it carries.",
];

export function randomSource(nodes, seed) {
  const random = seededRandom(seed);
  const instance = {
    name: `${nodes} random places, seed ${seed}`,
    nodes: Array.from({ length: nodes }, (_, k) => ({ id: k + 1, x: 100 * random(), y: 100 * random() })),
    costs: { build_per_length: 10, unit_per_length: 1 },
    uniform_demand: 1,
  };
  return {
    async read(signal) {
      const { warnings, ...size } = await call("instances/validate", { json: instance, signal });
      return { instance, size, notes: NOTES, warnings };
    },
  };
}
