// The list of jobs, newest first. It refreshes itself while any of them is unfinished.

import { callPatiently, hasEnded, pause } from "./api.js";
import { button, fill, h } from "./dom.js";
import { clearProblem, problemBox, showProblem } from "./forms.js";
import { jobAddress, jobName, statusBadge } from "./status.js";
import { heading, numberCell, PAGE_SIZE, table } from "./table.js";
import { moment, percent } from "./words.js";

const REFRESH_MS = 2000;

export function jobsView(signal) {
  document.title = "Jobs · netdesign";
  return h(
    "div",
    { class: "page" },
    h("h1", { tabindex: -1 }, "Jobs"),
    jobList(signal, { limit: PAGE_SIZE }),
  );
}

/** With `brief`, only the first page, under its own heading, and nothing if there are no jobs. */
export function jobList(signal, { limit, brief = false }) {
  const [list, box] = [h("div"), problemBox()];
  const cursors = [];
  let showing;

  async function show() {
    showing?.abort();
    showing = new AbortController();
    const options = {
      query: { limit, cursor: cursors.at(-1) },
      signal: AbortSignal.any([signal, showing.signal]),
    };
    options.onRetry = () => fill(box, "The service cannot be reached. Trying again…");
    try {
      while (true) {
        const page = await callPatiently("jobs", options);
        clearProblem(box);
        fill(list, brief ? recent(page) : whole(page));
        if (page.jobs.every(hasEnded)) return;
        await pause(REFRESH_MS, options.signal);
      }
    } catch (error) {
      showProblem(error, box);
    }
  }

  function whole({ jobs, next_cursor: next }) {
    if (!jobs.length && !cursors.length) {
      return h("p", { class: "card empty" }, "No jobs yet. ", h("a", { href: "#/" }, "Start one"), ".");
    }
    const step = (label, move) => button(label, () => [move(), show()], { "data-key": label });
    const steps = [
      cursors.length > 0 && step("Newer", () => cursors.pop()),
      next && step("Older", () => cursors.push(next)),
    ];
    return [jobTable(jobs), h("div", { class: "pager" }, steps)];
  }

  show();
  return h("section", { class: "jobs" }, box, list);
}

function recent({ jobs, next_cursor: more }) {
  const title = h("header", {}, h("h2", {}, "Recent jobs"), more && h("a", { href: "#/jobs" }, "All jobs"));
  return jobs.length > 0 && [title, jobTable(jobs)];
}

function jobTable(jobs) {
  const headings = [
    heading("Name"),
    heading("Status"),
    heading("Nodes", { class: "number spare" }),
    heading("Cost", { class: "number" }),
    heading("Gap", { class: "number" }),
    heading("Submitted", { class: "number spare" }),
  ];
  return h("div", { class: "card" }, table("Jobs", headings, jobs.map(jobRow)));
}

function jobRow(job) {
  const link = h("a", { href: jobAddress(job.id), "data-key": job.id }, jobName(job));
  const nodes = numberCell(job.size.nodes);
  nodes.classList.add("spare");
  return h(
    "tr",
    {},
    h("th", { scope: "row" }, link, job.parent_id && h("span", { class: "tag" }, "what-if")),
    h("td", {}, statusBadge(job)),
    nodes,
    numberCell(job.progress?.upper_bound),
    h("td", { class: "number" }, percent(job.progress?.gap)),
    h("td", { class: "number spare" }, moment(job.created_at)),
  );
}
