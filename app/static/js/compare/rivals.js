// The jobs that are compared, and their designs as links of one network.

import { allPages, callPatiently } from "../api.js";
import { isCrowded, KINDS, picture, stroke } from "../map/pictures.js";
import { count } from "../words.js";

const COLOURS = 6;
const MOST_OTHERS = 200;

/** The study's jobs, oldest first; then the newest others, and any more that `ids` name. */
export async function jobsOnOffer(studyId, ids, signal) {
  const own = await allPages("jobs", "jobs", { query: { study: studyId, limit: 1000 }, signal });
  const { jobs: newest } = await callPatiently("jobs", { query: { limit: MOST_OTHERS }, signal });
  const jobs = new Map([...own.reverse(), ...newest].map((job) => [job.id, job]));
  for (const id of ids.filter((id) => !jobs.has(id))) {
    const job = await callPatiently(`jobs/${id}`, { signal }).catch((error) =>
      error.status === 404 ? null : Promise.reject(error),
    );
    if (job) jobs.set(id, job);
  }
  return own.length || ids.some((id) => jobs.has(id)) ? [...jobs.values()] : [];
}

/** A job with its `result` and `summary`, which are null if it has no design. */
export async function loadRival(job, signal) {
  const part = (name) =>
    callPatiently(`jobs/${job.id}/${name}`, { signal }).catch((error) =>
      error.status === 409 ? null : Promise.reject(error),
    );
  const [result, summary] = [await part("incumbent"), await part("summary")];
  const { measures } = await part("terms");
  return { job, result: summary && result, summary: result && summary && { ...summary, measures } };
}

/** A job's letter and colour, by its place in the comparison. */
export function badgeOf(position) {
  const letter = String.fromCharCode(65 + (position % 26)) + (Math.floor(position / 26) || "");
  return { letter, colour: `rival-${(position % COLOURS) + 1}` };
}

/**
 * Every link that some design builds or lacks, with what each rival has there: "built", "existing" or nothing.
 * Two what-ifs may each have added a link under the same id, so a link is known by its ends too.
 */
export function linksAcross(network, rivals) {
  const found = new Map();
  rivals.forEach(({ result }, position) => {
    for (const row of result?.links ?? []) {
      if (row.from === row.to) continue;
      const [tail, head] = [row.from, row.to].map((id) => network.nodeById.get(id) ?? { id });
      // Another study may have nodes that this map has not.
      const isElsewhere = ![row.from, row.to].every((id) => network.nodeById.has(id));
      const key = JSON.stringify([row.id, row.from, row.to]);
      const own = network.linkById.get(row.id);
      const link =
        own?.tail === tail && own.head === head
          ? own
          : { id: row.id, name: /\D/.test(row.id) ? row.id : null, tail, head, isElsewhere };
      if (!found.has(key)) found.set(key, { link, project: row.project, statuses: rivals.map(() => null) });
      found.get(key).statuses[position] = row.status;
    }
  });
  const designs = rivals.filter(({ result }) => result).length;
  return Array.from(found.values(), (entry) => ({
    ...entry,
    shared: entry.statuses.filter(Boolean).length === designs,
  }));
}

/** What all have in common is grey. Elsewhere each job that has the link gets a stripe of its colour. */
export function comparisonPicture(network, rivals, entries) {
  const width = isCrowded(network) ? 3 : 4;
  const strokes = entries.flatMap(({ link, statuses, shared }) => {
    if (link.isElsewhere) return [];
    if (shared)
      return stroke(
        link,
        ...(statuses.includes("built")
          ? ["shared", width * 0.6]
          : ["existing", isCrowded(network) ? 1 : 2.5]),
      );
    return statuses.flatMap((status, position) =>
      status ? stroke(link, badgeOf(position).colour, width) : [],
    );
  });
  const letters = Map.groupBy(rivals.keys(), (position) => badgeOf(position).colour);
  const own = Array.from(letters, ([colour, positions]) => [
    colour,
    `In ${positions.map((k) => badgeOf(k).letter).join(" or ")}`,
  ]);
  const labels = { ...KINDS, shared: "Built in all", ...Object.fromEntries(own.reverse()) };
  return picture(network, strokes, labels, `the designs of ${count(rivals.length, "job")}`);
}
