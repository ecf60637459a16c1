// The page of one job.

import { fill, h } from "../dom.js";
import { problemBox, showProblem } from "../forms.js";
import { boundsCard } from "./bounds.js";
import { costsCard, notices } from "./costs.js";
import { explorer } from "./explorer.js";
import { jobHeader } from "./header.js";
import { WatchedJob } from "./watch.js";

export function jobView(id, signal) {
  const watched = new WatchedJob(id, signal);
  const box = problemBox();
  const atlas = h(
    "section",
    { class: "card atlas", "aria-label": "Map" },
    h("p", { class: "empty" }, "Loading the map…"),
  );
  let parts;

  const costs = costsCard(watched, (link) => parts.chooseLink(link));
  const columns = h(
    "div",
    { class: "job-columns", hidden: true },
    notices(watched),
    boundsCard(watched),
    costs,
    atlas,
  );
  const element = h("div", { class: "page wide" }, jobHeader(watched, box), box, columns);

  watched.on(["job"], () => (columns.hidden = false));
  watched.on(["network"], () => {
    parts = explorer(watched);
    fill(atlas, parts.atlas);
    columns.append(parts.panels);
  });
  watched.watch().catch((error) => {
    if (error.status === 404) return fill(element, missing());
    showProblem(error, box);
  });
  return element;
}

function missing() {
  document.title = "No such job · netdesign";
  return h(
    "div",
    { class: "card empty" },
    h("h1", { tabindex: -1 }, "There is no such job"),
    h("p", {}, "It may have been deleted, have expired, or belong to another key."),
    h("a", { href: "#/jobs" }, "See all jobs"),
  );
}
