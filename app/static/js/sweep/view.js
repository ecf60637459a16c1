// The page of one sweep. It asks again until every point has ended.

import { call, callPatiently, hasEnded, pause } from "../api.js";
import { fill, h } from "../dom.js";
import { downloadRow } from "../downloads.js";
import { actionButton, problemBox, showProblem } from "../forms.js";
import { deleteButton, keepingControls, missing } from "../keeping.js";
import { linksOfChoice, readNetwork } from "../network/network.js";
import { jobAddress, jobName, statusBadge } from "../status.js";
import { tabs } from "../tabs.js";
import { count, figure } from "../words.js";
import { sweepAtlas } from "./atlas.js";
import { frontierChart } from "./frontier.js";
import { choiceTable, pointTable } from "./tables.js";

const REFRESH_MS = 700;
const WITHOUT_A_DESIGN = { queued: "queued", running: "running", failed: "no design", cancelled: "stopped" };

export function sweepView(id, signal) {
  const path = `sweeps/${id}`;
  /** The sweep; its first point's job, network and terms; and the sunk cost of each point that has one. */
  let sweep, first, network, terms, atlas;
  const sunk = new Map();
  const view = { jobId: null, link: null, overall: false };
  const change = (parts) => {
    Object.assign(view, parts);
    show();
  };
  const choosePoint = (point) => change({ jobId: point.job_id, link: null, overall: false });
  const chooseLink = (link) => change({ link });
  const varied = () => terms.variables.find(({ key }) => key === sweep.vary);
  const onProblem = (error) => showProblem(error, box);

  const [title, status, about, box] = [
    h("h1", { tabindex: -1 }, "Loading…"),
    h("span", { role: "status" }),
    h("p", { class: "about" }),
    problemBox(),
  ];
  const stop = actionButton(
    "Stop the sweep",
    async () => update(await call(`${path}/cancel`, { method: "POST", signal })),
    box,
    { class: "primary", hidden: true },
  );
  const frontierAs = (format) => () => ({
    path: `${path}/frontier`,
    query: { format },
    name: `${jobName(sweep)} frontier`,
  });
  const report = () => ({
    path: `jobs/${sweep.parent_id}/report`,
    query: { format: "html", sweep: id },
    name: jobName(sweep),
  });
  const downloads = downloadRow({ Report: report, CSV: frontierAs("csv"), SVG: frontierAs("svg") }, box);
  downloads.hidden = true;
  const [heading, note, points] = [h("h2"), h("p", { class: "hint" }), h("div")];
  const [chart, choices] = [frontierChart(signal, choosePoint), choiceTable(chooseLink)];
  const mapCard = h(
    "section",
    { class: "card atlas", "aria-label": "Map" },
    h("p", { class: "empty" }, "Loading the map…"),
  );
  const columns = h(
    "div",
    { class: "beside-map", hidden: true },
    h("div", { class: "lead" }, h("section", { class: "card" }, heading, chart.element, note)),
    mapCard,
    h(
      "div",
      { class: "rest" },
      tabs({ Points: { element: points }, "What is built where": choices }).element,
    ),
  );
  const name = h("div", { class: "name" }, h("div", { class: "title" }, title, status), about);
  const element = h(
    "div",
    { class: "page wide" },
    h("header", { class: "job-header" }, name, stop, downloads),
    box,
    columns,
  );

  function update(news) {
    if (JSON.stringify(news) === JSON.stringify(sweep)) return;
    sweep = news;
    const ended = sweep.points.filter(hasEnded).length;
    title.textContent = jobName(sweep);
    document.title = `${jobName(sweep)} · sweep · netdesign`;
    heading.textContent = `Total cost at each ${varied().each}`;
    [stop.hidden, downloads.hidden, columns.hidden] = [hasEnded(sweep), !hasEnded(sweep), false];
    fill(status, statusBadge(sweep));
    fill(
      about,
      h(
        "span",
        {},
        `A sweep of ${count(sweep.points.length, "point")}${hasEnded(sweep) ? "" : `, ${figure(ended)} done`}`,
      ),
      keepingControls("sweep", { ...sweep, expires_at: first.expires_at }, amend, box),
      h("a", { href: jobAddress(sweep.parent_id), "data-key": "parent" }, "Its parent"),
      hasEnded(sweep) && deleteButton(path, sweep, "all its points", box),
    );
    show();
  }

  function show() {
    const all = sweep.points.map((point) => {
      const [total, least] = [point.upper_bound, point.lower_bound].map((bound) =>
        bound === null ? null : bound + (sunk.get(point.job_id) ?? 0),
      );
      return { ...point, total, least, outcome: WITHOUT_A_DESIGN[point.status] };
    });
    const chosen =
      all.find((point) => point.job_id === view.jobId) ?? all.findLast((point) => point.total !== null);
    const linked = network
      ? sweep.choices.map((choice) => ({ ...choice, links: linksOfChoice(network, choice) }))
      : [];
    const state = { ...view, vary: varied(), points: all, chosen, choices: linked, measures: terms.measures };
    chart.show(state);
    const hasGaps = all.some((point) => point.total !== null && !point.optimal);
    fill(
      note,
      "Choose a point to see its network.",
      hasGaps &&
        " The band reaches down to the lower bounds: a difference within it may come from the search.",
      sunk.size > 0 && " Totals include the sunk cost.",
    );
    fill(points, pointTable(state, choosePoint));
    choices.show(state);
    atlas?.show(state);
  }

  async function amend(json) {
    await call(path, { method: "PATCH", json, signal });
    await refresh();
  }

  async function refresh() {
    const news = await callPatiently(path, { signal });
    const jobOf = (point) => callPatiently(`jobs/${point.job_id}`, { signal });
    if (!first || hasEnded(news)) first = await jobOf(news.points[0]);
    terms ??= await callPatiently(`jobs/${first.id}/terms`, { signal });
    // A point may scale the sunk cost, to nothing at a value of 0, so the last says whether there is any.
    if (!sweep && (await jobOf(news.points.at(-1))).sunk_cost) {
      for (const point of news.points) sunk.set(point.job_id, (await jobOf(point)).sunk_cost);
    }
    update(news);
  }

  async function loadMap() {
    const instance = await callPatiently(`jobs/${first.id}/instance`, { signal });
    network = await readNetwork(instance, signal, terms.measures);
    atlas = sweepAtlas(network, signal, {
      onLink: chooseLink,
      onMode: (overall) => change({ overall, link: null }),
      onProblem,
    });
    fill(mapCard, atlas.parts);
    show();
  }

  async function watch() {
    await refresh();
    loadMap().catch(onProblem);
    while (!hasEnded(sweep)) await pause(REFRESH_MS, signal).then(refresh);
  }

  watch().catch((error) => (error.status === 404 ? fill(element, missing("sweep")) : onProblem(error)));
  return element;
}
