// A job's name and status, and what can be done with it: stop, download, delete.

import { hasEnded, reaching, send } from "../api.js";
import { fill, h, saveFile } from "../dom.js";
import { actionButton } from "../forms.js";
import { jobAddress, jobName, statusBadge } from "../status.js";
import { count } from "../words.js";

const FORMATS = { geojson: "GeoJSON", gpkg: "GeoPackage", csv: "CSV", svg: "SVG", json: "JSON" };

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
  const downloads = h(
    "div",
    { class: "downloads", role: "group", "aria-label": "Download" },
    h("span", { "aria-hidden": "true" }, "Download"),
    Object.entries(FORMATS).map(([format, label]) =>
      actionButton(label, () => download(watched, format), box),
    ),
  );
  const remove = actionButton("Delete", () => deleteJob(watched), box, { class: "quiet" });

  function update() {
    const { job, connected, best, final } = watched;
    stop.hidden = !job || hasEnded(job);
    stop.textContent = stopping ? "Stopping…" : "Stop and keep the best";
    // A failed job has no result, but may have got as far as a design.
    downloads.hidden = !(final || (best && job.status === "failed"));
    remove.hidden = !job || !hasEnded(job);
    fill(
      status,
      job && statusBadge(job),
      !connected && h("span", { class: "badge offline" }, "Reconnecting…"),
    );
    if (!job) return;
    title.textContent = jobName(job);
    document.title = `${jobName(job)} · netdesign`;
    const sizes = [
      count(job.size.nodes, "node"),
      count(job.size.links, "link"),
      count(job.size.demands, "demand"),
    ];
    const parent =
      job.parent_id && h("a", { href: jobAddress(job.parent_id), "data-key": "parent" }, "Open its parent");
    fill(about, sizes.join(" · "), parent && [" · ", parent]);
  }

  watched.on(["job", "connection", "design"], update);
  update();
  const name = h("div", { class: "name" }, h("div", { class: "title" }, title, status), about);
  return h("header", { class: "job-header" }, name, h("div", { class: "actions" }, stop, downloads, remove));
}

/** Fetched rather than linked, because a link could carry the key only in its address. */
async function download({ id, job }, format) {
  const response = await send(`jobs/${id}/${job.status === "failed" ? "incumbent" : "result"}`, {
    query: { format },
  });
  saveFile(await reaching(response.blob()), `${jobName(job).slice(0, 80)}.${format}`);
}

async function deleteJob({ id, job }) {
  if (!confirm(`Delete “${jobName(job)}” and its result? This cannot be undone.`)) return;
  await send(`jobs/${id}`, { method: "DELETE" });
  location.hash = "#/jobs";
}
