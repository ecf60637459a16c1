import { seededRandom } from "../random.js";

export const RANDOM_NOTES = [
  "The places lie in a 100 × 100 square, and each sends one unit of demand to every other.",
  "A link costs 10 × its length to build, and 1 × its length for each unit that it carries.",
];

export function randomInstance(nodes, seed) {
  const random = seededRandom(seed);
  return {
    name: `${nodes} random places, seed ${seed}`,
    nodes: Array.from({ length: nodes }, (_, k) => ({ id: k + 1, x: 100 * random(), y: 100 * random() })),
    costs: { build_per_length: 10, unit_per_length: 1 },
    uniform_demand: 1,
  };
}
