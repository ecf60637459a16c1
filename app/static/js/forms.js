// Fields, and refusals shown beside their cause.

import { Problem } from "./api.js";
import { button, fill, h, uniqueId } from "./dom.js";
import { message } from "./words.js";

const MOST_SUGGESTIONS = 2000;

/** A labelled control. It shows the faults whose JSON pointer is `pointer`. */
export function field(label, control, { hint = null, pointer = null } = {}) {
  const [id, noteId] = [uniqueId(), uniqueId()];
  control.id = id;
  control.setAttribute("aria-describedby", noteId);
  const notes = h("div", { id: noteId }, hint && h("p", { class: "hint" }, hint), h("p", { class: "fault" }));
  return h(
    "div",
    { class: "field", "data-pointer": pointer },
    h("label", { for: id }, label),
    control,
    notes,
  );
}

export function numberInput(value, attributes = {}) {
  return h("input", { type: "number", step: "any", min: 0, value, ...attributes });
}

/** Null if it is blank. */
export function numberIn(input) {
  return input.value === "" ? null : input.valueAsNumber;
}

/** A select, from [value, label] pairs. */
export function choice(options, chosen, attributes = {}) {
  const option = ([value, label]) => h("option", { value, selected: value === chosen }, label);
  return h("select", attributes, options.map(option));
}

export function nodeSuggestions({ nodes }) {
  const options = nodes.slice(0, MOST_SUGGESTIONS).map((node) => h("option", { value: node.id }));
  return h("datalist", { id: uniqueId() }, options);
}

export function problemBox() {
  return h("div", { class: "problem", role: "alert" });
}

export function clearProblem(box, form) {
  fill(box);
  for (const note of form?.querySelectorAll(".field .fault") ?? []) fill(note);
  for (const control of form?.querySelectorAll("[aria-invalid]") ?? []) control.ariaInvalid = null;
}

/** Put each fault under its field in `form`, and the others in `box`. `content` stands in for its `detail`. */
export function showProblem(error, box, form) {
  if (error.name === "AbortError") return;
  if (!(error instanceof Problem)) console.error(error);
  clearProblem(box, form);
  const fields = [...(form?.querySelectorAll("[data-pointer]") ?? [])];
  const elsewhere = [];
  for (const { pointer, detail, content = message(detail) } of error.errors?.length
    ? error.errors
    : [{ detail: error.message }]) {
    const cause = fields.find((candidate) => candidate.dataset.pointer === pointer);
    if (cause) blame(cause, content);
    else elsewhere.push(h("li", {}, content));
  }
  if (elsewhere.length) fill(box, h("ul", {}, elsewhere));
  (form?.querySelector("[aria-invalid]") ?? box).scrollIntoView({ block: "nearest" });
}

function blame(cause, content) {
  cause.querySelector(".fault").append(h("span", {}, content), " ");
  cause.querySelector("input, select").ariaInvalid = "true";
  for (const fold of cause.closest("form")?.querySelectorAll("details") ?? [])
    fold.open ||= fold.contains(cause);
}

/** A listener that runs `action` once at a time, with `control` busy, and shows why it failed. */
export function attempt(action, { control, box, form = null }) {
  let running = false;
  return async (event) => {
    event?.preventDefault();
    if (running) return;
    running = true;
    control?.setAttribute("aria-busy", "true");
    clearProblem(box, form);
    try {
      await action();
    } catch (error) {
      showProblem(error, box, form);
    } finally {
      running = false;
      control?.removeAttribute("aria-busy");
    }
  };
}

/** A button for an action that takes a while and may be refused. */
export function actionButton(label, action, box, attributes = {}) {
  const control = h("button", { type: "button", ...attributes }, label);
  control.addEventListener("click", attempt(action, { control, box }));
  return control;
}

/** A modal form, which is gone once it closes. It stays open if `action` is refused. */
export function ask(title, content, verb, action) {
  const [id, box, control] = [uniqueId(), problemBox(), h("button", { class: "primary" }, verb)];
  const cancel = button("Cancel", () => dialog.close(), { class: "quiet" });
  const form = h(
    "form",
    { class: "stack" },
    h("h2", { id }, title),
    content,
    box,
    h("div", { class: "actions" }, control, cancel),
  );
  const opener = document.activeElement;
  const home = opener.closest("[role=tabpanel], [role=region], header");
  const onclose = () => {
    dialog.remove();
    // The action may have had the opener drawn anew.
    const twin =
      !opener.isConnected && home?.querySelector(`[data-key="${opener.getAttribute("data-key")}"]`);
    if (twin instanceof HTMLElement) twin.focus();
  };
  const dialog = h("dialog", { class: "card", "aria-labelledby": id, onclose }, form);
  const submit = async () => {
    await action();
    dialog.close();
  };
  form.addEventListener("submit", attempt(submit, { control, box, form }));
  document.querySelector("main").append(dialog);
  dialog.showModal();
}
