// A job's name and status, and what can be done with it: stop, download, compare, rename, keep, delete.

import { download, hasEnded } from "../api.js";
import { fill, fold, h } from "../dom.js";
import { actionButton } from "../forms.js";
import { deleteButton, keepingControls } from "../keeping.js";
import { jobAddress, jobName, statusBadge, studyAddress, sweepAddress } from "../status.js";
import { count } from "../words.js";

const DELIVERABLES = { html: "Report", xlsx: "Workbook" };
const DATA = { gpkg: "GeoPackage", geojson: "GeoJSON", csv: "CSV", svg: "SVG", json: "JSON" };

export function jobHeader(watched, box) {
  const title = h("h1", { tabindex: -1 }, "Loading…");
  const [status, about] = [h("span", { role: "status" }), h("p", { class: "about" })];
  let stopping = false;

  const stop = actionButton(
    "Stop and keep the best",
    async () => {
      stopping = true;
      update();
      await watched.stop().catch((error) => {
        stopping = false;
        update();
        throw error;
      });
    },
    box,
    { class: "primary" },
  );
  const downloads = downloadButtons(watched, box);

  function update() {
    const { job, connected, best, final } = watched;
    stop.hidden = !job || hasEnded(job);
    stop.textContent = stopping ? "Stopping…" : "Stop and keep the best";
    // A failed job has no result, but may have got as far as a design.
    downloads.hidden = !(final || (best && job.status === "failed"));
    fill(
      status,
      job && statusBadge(job),
      !connected && h("span", { class: "badge offline" }, "Reconnecting…"),
    );
  }

  function describe() {
    const { job } = watched;
    title.textContent = jobName(job);
    document.title = `${jobName(job)} · netdesign`;
    const sizes = ["node", "link", "demand"].map((noun) => count(job.size[`${noun}s`], noun));
    const link = (href, text) => h("a", { href, "data-key": text }, text);
    fill(
      about,
      h("span", { class: "spare" }, sizes.join(", ")),
      keepingControls("job", job, (fields) => watched.amend(fields), box),
      job.sweep_id && link(sweepAddress(job.sweep_id), "Its sweep"),
      job.parent_id && link(jobAddress(job.parent_id), "Its parent"),
      link(studyAddress(job.study_id, [job.parent_id, job.id].filter(Boolean)), "Compare"),
      hasEnded(job) && deleteButton(`jobs/${job.id}`, job, "its result", box),
    );
  }

  watched.on(["job", "connection", "design"], update);
  watched.on(["job"], describe);
  update();
  const name = h("div", { class: "name" }, h("div", { class: "title" }, title, status), about);
  return h("header", { class: "job-header" }, name, stop, downloads);
}

function downloadButtons(watched, box) {
  const control = ([format, label]) => {
    const save = async () => {
      const { id, job } = watched;
      const path = `jobs/${id}/${format in DELIVERABLES ? "report" : job.status === "failed" ? "incumbent" : "result"}`;
      await download(path, { format }, `${jobName(job).slice(0, 80)}.${format}`).finally(close);
    };
    return actionButton(label, save, box, { title: `Download as .${format}` });
  };
  const menu = fold("Data", h("div", { class: "card" }, Object.entries(DATA).map(control)));
  const close = () => (menu.open = false);
  menu.className = "menu";
  addEventListener("click", (event) => menu.contains(event.target) || close(), { signal: watched.signal });
  menu.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    close();
    menu.firstChild.focus();
  });
  return h(
    "div",
    { class: "downloads", role: "group", "aria-label": "Download" },
    h("span", { "aria-hidden": "true" }, "Download"),
    Object.entries(DELIVERABLES).map(control),
    menu,
  );
}
