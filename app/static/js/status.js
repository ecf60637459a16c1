// How a job or a sweep is named, addressed and badged wherever it appears.

import { h } from "./dom.js";

const WORDS = {
  queued: "Queued",
  running: "Running",
  succeeded: "Finished",
  failed: "Failed",
  cancelled: "Stopped",
};

export function statusBadge(job) {
  const place = job.queue_position > 0 ? `, ${job.queue_position} ahead` : "";
  return h("span", { class: `badge ${job.status}` }, `${WORDS[job.status] ?? job.status}${place}`);
}

export function jobName(job) {
  return job.name || "Untitled";
}

export function jobAddress(id) {
  return `#/jobs/${id}`;
}

export function sweepAddress(id) {
  return `#/sweeps/${id}`;
}

/** A comparison of these jobs of a study. */
export function studyAddress(studyId, jobIds) {
  return `#/compare/${studyId}/${jobIds.join(",")}`;
}

export function openJob(job) {
  location.hash = jobAddress(job.id);
}
