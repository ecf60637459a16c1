// Any jobs, in a table and on one map. The address says which, and the first is the base.

import { callPatiently, hasEnded, pause } from "../api.js";
import { fill, fold, h } from "../dom.js";
import { downloadRow } from "../downloads.js";
import { actionButton, problemBox, showProblem } from "../forms.js";
import { missing } from "../keeping.js";
import { NetworkMap } from "../map/map.js";
import { readNetwork } from "../network/network.js";
import { runLonger } from "../noise.js";
import { jobAddress, jobName, statusBadge, studyAddress } from "../status.js";
import { tabs } from "../tabs.js";
import { count, moment } from "../words.js";
import { badgeOf, comparisonPicture, jobsOnOffer, linksAcross, loadRival } from "./rivals.js";
import {
  differenceTable,
  figureTable,
  letterBadge,
  noisyPairs,
  unlikeAssumptions,
  unlikeTerms,
} from "./table.js";

const REFRESH_MS = 1500;
const MOST_PAIRS_NAMED = 6;

export function compareView(studyId, ids, signal) {
  document.title = "Compare · netdesign";
  /** Each job as it was last loaded. */
  const loaded = new Map();
  let jobs, network, map, differences, round;

  const [box, picked, others, numbers, links, assumptions] = [
    problemBox(),
    h("ul", { class: "rivals" }),
    h("ul", { class: "rivals" }),
    h("div", { class: "stack" }),
    h("div"),
    h("div"),
  ];
  const more = fold("Choose jobs", others);
  const alone = h(
    "p",
    { class: "hint", hidden: true },
    "There is no other job yet. Open this one and make a what-if.",
  );
  const atlas = h(
    "section",
    { class: "card atlas", "aria-label": "Map" },
    h("p", { class: "empty" }, "Loading the map…"),
  );
  const panels = tabs({
    "Links that differ": { element: links },
    "Assumptions that differ": { element: assumptions },
  });
  const lead = h(
    "div",
    { class: "lead" },
    h("section", { class: "card stack" }, picked, more, alone, numbers),
  );
  const columns = h("div", { class: "beside-map" }, lead, atlas, h("div", { class: "rest" }, panels.element));
  const named = () => `${jobName(jobs.get(ids[0]))} comparison`;
  const report = (format) => () => ({
    path: `jobs/${ids[0]}/report`,
    query: { format, compare: ids.slice(1) },
    name: named(),
  });
  const table = () => ({ path: "comparison", query: { format: "csv", job: ids }, name: named() });
  const downloads = downloadRow({ Report: report("html"), Workbook: report("xlsx"), CSV: table }, box);
  downloads.hidden = true;
  const title = h("div", { class: "name" }, h("h1", { tabindex: -1 }, "Compare"));
  const element = h(
    "div",
    { class: "page wide" },
    h("header", { class: "job-header" }, title, downloads),
    box,
    columns,
  );

  function choose(chosen) {
    const drawn = chosen.filter((link) => !link.isElsewhere);
    map.mark({ links: drawn });
    map.reveal(drawn);
    differences?.mark(chosen[0]);
  }

  function setIds(chosen) {
    ids = chosen;
    history.replaceState(null, "", studyAddress(studyId, ids));
    start();
  }

  function showJobs() {
    const remoteness = (job) => (job.study_id === studyId ? 0 : 2) + (job.sweep_id ? 1 : 0);
    const label = (job) => [jobName(job), job.status !== "succeeded" && statusBadge(job)];
    const key = (job, position) =>
      h(
        "li",
        {},
        letterBadge(position),
        h("a", { href: jobAddress(job.id), "data-key": job.id }, label(job)),
      );
    const option = (job) => {
      const checked = ids.includes(job.id);
      const onchange = () =>
        setIds(ids.includes(job.id) ? ids.filter((id) => id !== job.id) : [...ids, job.id]);
      const tick = h("input", {
        type: "checkbox",
        checked,
        disabled: checked && ids.length === 1,
        "data-key": job.id,
        onchange,
      });
      return h("li", {}, h("label", { class: "check", title: moment(job.created_at) }, tick, label(job)));
    };
    fill(picked, ids.map((id) => jobs.get(id)).map(key));
    fill(others, [...jobs.values()].toSorted((a, b) => remoteness(a) - remoteness(b)).map(option));
    [more.hidden, alone.hidden] = [jobs.size === 1, jobs.size > 1];
    more.firstChild.textContent = `Choose among ${count(jobs.size, "job")}`;
    more.open ||= ids.length === 1;
  }

  function doubt(rivals) {
    const pairs = noisyPairs(rivals);
    if (!pairs.length) return null;
    const names = pairs
      .slice(0, MOST_PAIRS_NAMED)
      .map((pair) => pair.map((k) => badgeOf(k).letter).join(" and "));
    const longer = async () => {
      const next = [];
      for (const [k, { job }] of rivals.entries())
        next.push(pairs.flat().includes(k) ? await runLonger(job, signal) : job);
      location.hash = studyAddress(
        studyId,
        next.map(({ id }) => id),
      );
    };
    const words = ` ${names.join("; ")}${pairs.length > names.length ? "; and others" : ""} differ by less than their two gaps, so the difference may come from the search.`;
    const ended = rivals.every(({ job }) => hasEnded(job));
    return h(
      "div",
      { class: "warning noise" },
      h("p", {}, h("strong", {}, "Within the noise."), words),
      ended && actionButton("Run them longer", longer, box),
    );
  }

  async function rivalOf(job, until) {
    const known = loaded.get(job.id);
    const isCurrent =
      known?.job.status === job.status && JSON.stringify(known.job.progress) === JSON.stringify(job.progress);
    if (!isCurrent)
      loaded.set(job.id, job.progress?.upper_bound == null ? { job } : await loadRival(job, until));
    return { ...loaded.get(job.id), job };
  }

  async function watch(until) {
    while (true) {
      const found = await jobsOnOffer(studyId, ids, until);
      if (!found.length) return fill(element, missing("study"));
      jobs = new Map(found.map((job) => [job.id, job]));
      ids = [...new Set(ids)].filter((id) => jobs.has(id));
      if (!ids.length) ids = [found[0].id];
      showJobs();
      const rivals = [];
      for (const id of ids) rivals.push(await rivalOf(jobs.get(id), until));
      fill(numbers, figureTable(rivals), doubt(rivals), unlikeTerms(rivals));
      downloads.hidden = rivals.length < 2 || !rivals.every(({ summary }) => summary);
      fill(assumptions, unlikeAssumptions(rivals));
      network ??= await readNetwork(await callPatiently(`jobs/${ids[0]}/instance`, { signal: until }), until);
      if (!map) {
        map = new NetworkMap(network, signal, (under) => choose(under?.link ? [under.link] : []));
        fill(atlas, map.element);
      }
      const entries = linksAcross(network, rivals);
      map.show(comparisonPicture(network, rivals, entries));
      differences = differenceTable(rivals, entries, choose);
      fill(links, differences.element);
      if (rivals.every(({ job }) => hasEnded(job))) return;
      await pause(REFRESH_MS, until);
    }
  }

  function start() {
    round?.abort();
    round = new AbortController();
    watch(AbortSignal.any([signal, round.signal])).catch((error) => showProblem(error, box));
  }

  start();
  return element;
}
