// What a job and a sweep have in common: a name that can change, a day on which it expires, and deletion.

import { send } from "./api.js";
import { button, h } from "./dom.js";
import { actionButton, ask, field } from "./forms.js";
import { jobName } from "./status.js";
import { day } from "./words.js";

/** `amend` takes the fields to change. */
export function keepingControls(noun, item, amend, box) {
  const rename = () => {
    const name = h("input", { value: item.name ?? "", maxlength: 500, autocomplete: "off" });
    const save = () => amend({ name: name.value.trim() || null });
    ask(`Rename this ${noun}`, field("Name", name, { pointer: "/name" }), "Save", save);
    name.select();
  };
  const expiry = item.keep ? "Kept until deleted" : item.expires_at && `Expires ${day(item.expires_at)}`;
  const keep = actionButton(item.keep ? "Let it expire" : "Keep", () => amend({ keep: !item.keep }), box, {
    class: "link",
    "data-key": "keep",
  });
  return [
    h("span", {}, expiry && `${expiry} `, keep),
    button("Rename", rename, { class: "link", "data-key": "rename" }),
  ];
}

export function deleteButton(path, item, withIt, box) {
  const remove = async () => {
    if (!confirm(`Delete “${jobName(item)}” and ${withIt}? This cannot be undone.`)) return;
    await send(path, { method: "DELETE" });
    location.hash = "#/jobs";
  };
  return actionButton("Delete", remove, box, { class: "link", "data-key": "delete" });
}

export function missing(noun) {
  document.title = `No such ${noun} · netdesign`;
  return h(
    "div",
    { class: "card empty" },
    h("h1", { tabindex: -1 }, `There is no such ${noun}`),
    h("p", {}, "It may have been deleted, have expired, or belong to another key."),
    h("a", { href: "#/jobs" }, "See all jobs"),
  );
}
