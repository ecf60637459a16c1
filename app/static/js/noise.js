// Whether a difference between two jobs is a finding, and running them longer if it is not.

import { call } from "./api.js";
import { jobName } from "./status.js";

const LONGER = 4;
const SUFFIX = ", run longer";

/** How much a design may cost above the best possible, from its bounds. */
export function slack({ lower_bound: lower, upper_bound: upper }) {
  return upper - lower > 1e-9 * upper ? upper - lower : 0;
}

/** A difference that is smaller than the two gaps may come from the search. */
export function isNoise(difference, oneSlack, otherSlack) {
  return Math.abs(difference) < oneSlack + otherSlack;
}

/** A job that goes on from this one's design, with more time and no gap to stop at; or itself, if it has no gap. */
export async function runLonger(job, signal) {
  if (!slack(job.progress)) return job;
  const json = {
    name: jobName(job).replace(SUFFIX, "").slice(0, 480) + SUFFIX,
    options: { method: "auto", time_limit: LONGER * job.time_limit, gap: 0, max_iterations: null },
  };
  return call(`jobs/${job.id}/scenarios`, { json, signal });
}
