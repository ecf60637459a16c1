// The page of one job.

import { fill, h } from "../dom.js";
import { problemBox, showProblem } from "../forms.js";
import { missing } from "../keeping.js";
import { answerCard, notices } from "./answer.js";
import { changesCard } from "./changes.js";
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

  const lead = h(
    "div",
    { class: "lead" },
    answerCard(watched, () => parts),
  );
  const rest = h(
    "div",
    { class: "rest" },
    changesCard(watched, (link) => parts.chooseLink(link)),
    notices(watched),
  );
  const columns = h("div", { class: "beside-map", hidden: true }, lead, atlas, rest);
  const element = h("div", { class: "page wide" }, jobHeader(watched, box), box, columns);

  watched.on(["job"], () => (columns.hidden = false));
  watched.on(["network"], () => {
    parts = explorer(watched);
    fill(atlas, parts.atlas);
    rest.append(parts.panels);
  });
  watched.watch().catch((error) => {
    if (error.status === 404) return fill(element, missing("job"));
    showProblem(error, box);
  });
  return element;
}
