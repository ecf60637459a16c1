// The list of jobs, newest first. It refreshes itself while any of them is unfinished.

import { call, callPatiently, hasEnded, pause } from "./api.js";
import { button, fill, h } from "./dom.js";
import { clearProblem, problemBox, showProblem } from "./forms.js";
import { jobAddress, jobName, statusBadge, studyAddress, sweepAddress } from "./status.js";
import { heading, numberHeading, table } from "./table.js";
import { count, day, measured, moment, percent } from "./words.js";

const REFRESH_MS = 2000;
const RECENT_ROWS = 5;

/** What each study's totals are in, by its id. It is asked of one of its jobs, after the list is first shown. */
const totalMeasures = new Map();

async function learnMeasures(jobs, signal) {
  for (const job of jobs) {
    if (totalMeasures.has(job.study_id) || job.progress?.upper_bound == null) continue;
    const terms = await call(`jobs/${job.id}/terms`, { signal }).catch(() => signal.throwIfAborted());
    totalMeasures.set(job.study_id, terms?.measures.total_cost);
  }
}

export function jobsView(signal) {
  document.title = "Jobs · netdesign";
  return h("div", { class: "page" }, h("h1", { tabindex: -1 }, "Jobs"), jobList(signal));
}

/** With `brief`, only the newest few, under its own heading, and nothing if there are no jobs. */
export function jobList(signal, { brief = false } = {}) {
  const [list, box] = [h("div"), problemBox()];
  const cursors = [];
  let showing;

  async function show() {
    showing?.abort();
    showing = new AbortController();
    const options = {
      query: { limit: 50, cursor: cursors.at(-1) },
      signal: AbortSignal.any([signal, showing.signal]),
    };
    options.onRetry = () => fill(box, "The service cannot be reached. Trying again…");
    try {
      while (true) {
        const page = await callPatiently("jobs", options);
        const hasSweeps = page.jobs.some((job) => job.sweep_id);
        const { sweeps = [] } = hasSweeps
          ? await callPatiently("sweeps", { ...options, query: { limit: 100 } })
          : {};
        const draw = () => {
          const rows = rowsOf(page.jobs, sweeps);
          fill(list, brief ? recent(rows) : whole(rows, page.next_cursor));
        };
        clearProblem(box);
        draw();
        const known = totalMeasures.size;
        await learnMeasures(
          page.jobs.filter((job) => !job.sweep_id).slice(0, brief ? RECENT_ROWS : Infinity),
          options.signal,
        );
        if (totalMeasures.size > known) draw();
        if (page.jobs.every(hasEnded)) return;
        await pause(REFRESH_MS, options.signal);
      }
    } catch (error) {
      showProblem(error, box);
    }
  }

  function whole(rows, next) {
    if (!rows.length && !cursors.length) {
      return h("p", { class: "card empty" }, "No jobs yet. ", h("a", { href: "#/" }, "Start one"), ".");
    }
    const step = (label, move) => button(label, () => [move(), show()], { "data-key": label });
    const steps = [
      cursors.length > 0 && step("Newer", () => cursors.pop()),
      next && step("Older", () => cursors.push(next)),
    ];
    return [jobTable(rows), h("div", { class: "pager" }, steps)];
  }

  show();
  return h("section", { class: "jobs" }, box, list);
}

function recent(rows) {
  const title = h("header", {}, h("h2", {}, "Recent jobs"), h("a", { href: "#/jobs" }, "See all"));
  return rows.length > 0 && [title, jobTable(rows.slice(0, RECENT_ROWS))];
}

/** The points of one of `sweeps` share a row. */
function rowsOf(jobs, sweeps) {
  const groups = Map.groupBy(jobs, (job) => sweeps.find(({ id }) => id === job.sweep_id) ?? job);
  return Array.from(groups, ([item, [job]]) => (item === job ? jobRow(job) : sweepRow(item, job)));
}

function jobTable(rows) {
  const headings = [
    heading("Name"),
    heading("Status"),
    numberHeading("Total cost"),
    ["Gap", "Submitted", "Expires"].map((name) => heading(name, { class: "number spare" })),
  ];
  return h("div", { class: "card" }, table("Jobs", headings, rows));
}

function jobRow(job) {
  const link = h("a", { href: jobAddress(job.id), "data-key": job.id }, jobName(job));
  const href = studyAddress(job.study_id, [job.parent_id, job.id]);
  const tag =
    job.parent_id && h("span", { class: "tag" }, "what-if · ", h("a", { href, "data-key": href }, "compare"));
  const cost = job.progress?.upper_bound;
  const total = cost != null && [
    measured(cost + job.sunk_cost, totalMeasures.get(job.study_id)),
    job.sunk_cost > 0 &&
      h("span", { class: "hint" }, `${measured(job.sunk_cost, totalMeasures.get(job.study_id))} of it sunk`),
  ];
  return row([link, tag], job, total || "–", percent(job.progress?.gap));
}

function sweepRow(sweep, point) {
  const link = h("a", { href: sweepAddress(sweep.id), "data-key": sweep.id }, jobName(sweep));
  const points = Object.values(sweep.counts).reduce((sum, each) => sum + each);
  const tag = h("span", { class: "tag" }, `sweep · ${count(points, "point")}`);
  return row([link, tag], { ...sweep, expires_at: point.expires_at }, "", "");
}

function row(name, job, total, gap) {
  const expiry = job.keep ? "Kept" : job.expires_at ? day(job.expires_at) : "–";
  return h(
    "tr",
    {},
    h("th", { scope: "row" }, name),
    h("td", {}, statusBadge(job)),
    h("td", { class: "number" }, total),
    [gap, moment(job.created_at), expiry].map((text) => h("td", { class: "number spare" }, text)),
  );
}
