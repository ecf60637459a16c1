// Fields, and refusals shown beside their cause.

import { Problem } from "./api.js";
import { fill, h, uniqueId } from "./dom.js";
import { sentence } from "./words.js";

/** A labelled control. It shows the faults whose JSON pointer is `pointer`. */
export function field(label, control, { hint, pointer } = {}) {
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

/** A select, from [value, label] pairs. */
export function choice(options, chosen, attributes = {}) {
  const option = ([value, label]) => h("option", { value, selected: value === chosen }, label);
  return h("select", attributes, options.map(option));
}

export function problemBox() {
  return h("div", { class: "problem", role: "alert" });
}

export function clearProblem(box, form) {
  fill(box);
  for (const note of form?.querySelectorAll(".field .fault") ?? []) fill(note);
  for (const control of form?.querySelectorAll("[aria-invalid]") ?? []) control.ariaInvalid = null;
}

/** Put each fault under its field in `form`, and the others in `box`. */
export function showProblem(error, box, form) {
  if (error.name === "AbortError") return;
  if (!(error instanceof Problem)) console.error(error);
  clearProblem(box, form);
  const fields = [...(form?.querySelectorAll("[data-pointer]") ?? [])];
  const elsewhere = [];
  for (const { pointer, detail } of error.errors?.length ? error.errors : [{ detail: error.message }]) {
    const cause = fields.find((candidate) => candidate.dataset.pointer === pointer);
    if (cause) blame(cause, detail);
    else elsewhere.push(h("li", {}, sentence(detail)));
  }
  if (elsewhere.length) fill(box, h("ul", {}, elsewhere));
  (form?.querySelector("[aria-invalid]") ?? box).scrollIntoView({ block: "nearest" });
}

function blame(cause, detail) {
  cause.querySelector(".fault").append(sentence(detail), " ");
  cause.querySelector("input, select").ariaInvalid = "true";
  for (const fold of cause.closest("form")?.querySelectorAll("details") ?? [])
    fold.open ||= fold.contains(cause);
}

/** A listener that runs `action` once at a time, with `control` busy, and shows why it failed. */
export function attempt(action, { control, box, form }) {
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
