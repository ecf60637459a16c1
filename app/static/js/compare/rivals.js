// The jobs that are compared, and their designs as links of one network.

import { callPatiently } from "../api.js";
import { isCrowded, KINDS, picture, stroke } from "../map/pictures.js";
import { count } from "../words.js";

const COLOURS = 6;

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
      const [tail, head] = [row.from, row.to].map((id) => network.nodeById.get(id));
      if (!tail || !head || tail === head) continue;
      const key = JSON.stringify([row.id, row.from, row.to]);
      const own = network.linkById.get(row.id);
      const link =
        own?.tail === tail && own.head === head
          ? own
          : { id: row.id, name: /\D/.test(row.id) ? row.id : null, tail, head };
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
