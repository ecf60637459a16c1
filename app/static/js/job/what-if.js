// A scenario in the making: edited links, the budget and other figures, options, and the button that solves it.

import { call } from "../api.js";
import { button, fill, h } from "../dom.js";
import { attempt, field, numberIn, numberInput, problemBox } from "../forms.js";
import { optionFields } from "../options.js";
import { jobName, openJob } from "../status.js";
import { count, titled, valueText } from "../words.js";

export function whatIf(watched, edits, { onChoose, onAdd }) {
  const [list, box] = [h("ul", { class: "edits", "aria-label": "Changed links" }), problemBox()];
  const settings = watched.terms.variables.map((variable) => {
    const { value, factor, blank } = variable;
    const now = value === null ? null : Number((value * factor).toPrecision(blank ? 15 : 6));
    const input = numberInput(now, { placeholder: blank ?? "Not given", required: !blank && now !== null });
    return { ...variable, now, input };
  });
  const name = h("input", { placeholder: "From the changes", maxlength: 500, autocomplete: "off" });
  const hold = h("input", { type: "checkbox" });
  const options = optionFields({ ...watched.instance.options, time_limit: watched.job.time_limit });
  const control = h("button", { class: "primary" }, "Solve again");
  const form = h(
    "form",
    { class: "stack" },
    list,
    h("div", {}, button("Add a candidate", onAdd)),
    h(
      "div",
      { class: "fields" },
      settings.map(({ key, label, measure, input }) =>
        field(titled(label, measure), input, { pointer: `/${key}` }),
      ),
      field("Name of the new job", name, { pointer: "/name" }),
    ),
    h("label", { class: "check" }, hold, "Hold the design: build the same, and only cost it again"),
    options.element,
    box,
    h(
      "div",
      { class: "actions" },
      control,
      h("span", { class: "hint" }, "A new job, starting from this design."),
    ),
  );

  async function solve() {
    const changed = settings.filter(({ input, now }) => numberIn(input) !== now);
    const value = (setting) => [setting.key, typedValue(setting)];
    const json = {
      name: name.value.trim() || nameOf(watched.job, edits, changed, hold.checked),
      ...(hold.checked && { hold_design: true }),
      ...edits.toJSON(),
      ...Object.fromEntries(changed.map(value)),
      options: options.read(),
    };
    openJob(
      await call(`jobs/${watched.id}/scenarios`, { json, query: options.query(), signal: watched.signal }),
    );
  }

  function show() {
    const item = ({ link, verb, subject, detail, undo }) =>
      h(
        "li",
        {},
        h("strong", {}, verb),
        h(
          "span",
          {},
          button(subject, () => onChoose(link), { class: "plain" }),
          detail && h("span", { class: "hint" }, detail),
        ),
        button("Undo", undo, { class: "quiet", "aria-label": `Undo ${verb.toLowerCase()} ${subject}` }),
      );
    const advice =
      "Choose a link on the map or in a table to force, forbid or edit it. Or change the figures below.";
    fill(list, edits.size ? edits.list().map(item) : h("li", { class: "hint" }, advice));
  }

  form.addEventListener("submit", attempt(solve, { control, box, form }));
  show();
  const submit = ({ held = hold.checked } = {}) => {
    hold.checked = held;
    form.requestSubmit();
  };
  return { element: form, show, submit };
}

function typedValue({ input, factor }) {
  return numberIn(input) === null ? null : Number((numberIn(input) / factor).toPrecision(15));
}

/** The parent's name and what differs, so that what-ifs can be told apart in the list of jobs. */
function nameOf(parent, edits, settings, isHeld) {
  const links = edits.size > 2 ? [count(edits.size, "change")] : edits.list().map(({ brief }) => brief);
  const figures = settings.map((setting) => {
    const [what, value] = [setting.label.toLowerCase(), typedValue(setting)];
    return value === null ? `no ${what}` : `${what} ${valueText(setting, value)}`;
  });
  return [...[jobName(parent), ...links, ...figures, ...(isHeld ? ["design held"] : [])].join(", ")]
    .slice(-500)
    .join("");
}
