// A row of buttons that each save a file.

import { download } from "./api.js";
import { h } from "./dom.js";
import { actionButton } from "./forms.js";

/** `files` has, by label, a function that gives the file's `path`, `query` and `name`. */
export function downloadRow(files, box) {
  const control = ([label, describe]) => {
    const save = () => {
      const { path, query, name } = describe();
      return download(path, query, `${name.slice(0, 80)}.${query.format}`);
    };
    return actionButton(label, save, box);
  };
  return h(
    "div",
    { class: "downloads", role: "group", "aria-label": "Download" },
    h("span", { "aria-hidden": "true" }, "Download"),
    Object.entries(files).map(control),
  );
}
