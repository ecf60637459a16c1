// How a job is named, addressed and badged wherever it appears.

import { h } from "./dom.js";

const WORDS = {
  queued: "Queued",
  running: "Running",
  succeeded: "Finished",
  failed: "Failed",
  cancelled: "Stopped",
};

export function statusBadge(job) {
  return h("span", { class: `badge ${job.status}` }, WORDS[job.status] ?? job.status);
}

export function jobName(job) {
  return job.name || "Untitled";
}

export function jobAddress(id) {
  return `#/jobs/${id}`;
}

export function openJob(job) {
  location.hash = jobAddress(job.id);
}
