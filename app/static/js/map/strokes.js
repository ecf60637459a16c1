// How each link is drawn: its kind, which picks a colour and a dash, and its width.

import { linksWithIds } from "../network/network.js";

/** From the bottom layer to the top, with the legend's words. */
export const KINDS = {
  candidate: "Candidate",
  forbidden: "Forbidden",
  existing: "Existing",
  built: "New",
  required: "Required",
  dropped: "Dropped",
  added: "Added",
};

/** `design` maps links to the result's rows. Without one, this is the map of candidates. */
export function strokesOf(network, design, changes) {
  const strokes = new Map();
  for (const link of network.sketch) {
    strokes.set(link, {
      link,
      kind: link.status,
      width: ["existing", "required"].includes(link.status) ? 2.5 : 1,
    });
  }
  const rows = [...(design ?? [])];
  const widest = Math.max(5, Math.min(12, 180 / Math.sqrt(rows.length)));
  const thinnest = widest / 8;
  const mostFlow = rows.reduce((most, [, row]) => Math.max(most, totalFlow(row)), 0);
  for (const [link, row] of rows) {
    const width = thinnest + ((widest - thinnest) * totalFlow(row)) / (mostFlow || 1);
    const kind = kindOf(link, row);
    // A required link may carry nothing, and should still be seen.
    strokes.set(link, { link, kind, width: kind === "required" ? Math.max(width, 2.5) : width });
  }
  for (const kind of ["added", "dropped"]) {
    for (const link of linksWithIds(network, changes?.[kind])) {
      strokes.set(link, { link, kind, width: Math.max(strokes.get(link)?.width ?? 0, 2.5) });
    }
  }
  const layer = Object.keys(KINDS);
  const ordered = [...strokes.values()].sort((a, b) => layer.indexOf(a.kind) - layer.indexOf(b.kind));
  return { strokes: ordered, mostFlow };
}

/** A result calls a required link built. `row` is the link's in the result, if it is in the design. */
export function kindOf(link, row) {
  return link.status === "required" ? link.status : (row?.status ?? link.status);
}

export function totalFlow(row) {
  return row.flow + row.reverse_flow;
}
