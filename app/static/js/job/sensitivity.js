// How sure the design is: the usual tests, run as jobs, and what each would choose and lose.

import { fill, h } from "../dom.js";
import { actionButton } from "../forms.js";
import { jobAddress } from "../status.js";
import { choosableRow, heading, numberCell, numberHeading, sortedTable, table } from "../table.js";
import { figure, measured, roughly, yearlyNote } from "../words.js";
import { askedPanel } from "./asked-panel.js";

const WITHOUT_A_DESIGN = { queued: "Queued", running: "Running", failed: "No design", cancelled: "Stopped" };
const INTRODUCTION =
  "Solve this job again with build costs and demand 20% up and down, and, if it has a lifetime, with the " +
  "discount rate 2 points up and down. Each test is a job.";

export function sensitivityPanel(watched, onChoose) {
  const { measures } = watched.terms;
  const body = h("div", { class: "stack" });
  const columns = {
    Scheme: { value: ({ name }) => name.toLowerCase() },
    "Chosen in": { value: ({ tests }) => tests.length, number: true },
  };
  const schemes = sortedTable("Chosen in the tests", columns, schemeRow);
  let solved = 0;

  function schemeRow(choice) {
    const cell = h(
      "td",
      { class: "number" },
      choice.always ? "Every test" : `${choice.tests.length} of ${solved}`,
    );
    const note = choice.built ? "In this design" : "Not in this design";
    return choosableRow(choice.name, cell, {
      key: `${choice.kind} ${choice.id}`,
      chosen: false,
      onChoose: () => onChoose(choice),
      note,
    });
  }

  function testRow(test) {
    const verdict =
      test.best_cost === null
        ? WITHOUT_A_DESIGN[test.status]
        : test.same_design
          ? "The same design"
          : "Another design";
    const name = h(
      "th",
      { scope: "row" },
      h("a", { href: jobAddress(test.job_id), "data-key": test.job_id }, test.label),
      h("span", { class: "hint" }, verdict),
    );
    const value =
      test.net_present_value !== null &&
      h("td", { class: "number" }, measured(test.net_present_value, measures.money, roughly));
    return h("tr", {}, name, lossCell(test), value);
  }

  function lossCell(test) {
    if (test.over_budget)
      return h(
        "td",
        { class: "number" },
        measured(test.over_budget, measures.build_cost),
        h("span", { class: "hint" }, "over the budget"),
      );
    if (test.held_cost === null) return h("td", { class: "number" }, "No room");
    const doubt =
      test.loss_at_most - test.loss > 1e-4 * test.best_cost ? `at most ${figure(test.loss_at_most)}` : null;
    return numberCell(
      test.loss,
      doubt ?? (test.loss ? yearlyNote(test.yearly_loss, test.loss, measures) : null),
    );
  }

  function show({ tests, choices, ended }) {
    const isWhole = tests.length > 0 && tests.every(({ status }) => status !== "cancelled");
    const start =
      !isWhole &&
      h(
        "div",
        {},
        actionButton("Run the usual tests", () => follow("POST"), panel.box, { class: "primary" }),
      );
    if (!tests.length) return fill(body, h("p", {}, INTRODUCTION), start);
    solved = tests.filter((test) => test.best_cost !== null).length;
    const [always, built] = ["always", "built"].map((key) =>
      figure(choices.filter((choice) => choice[key]).length),
    );
    const headings = [
      heading("Test"),
      numberHeading("Keeping this design loses", measures.total_cost),
      tests.some((test) => test.net_present_value !== null) && numberHeading("Its NPV"),
    ];
    schemes.show(choices, "Nothing is built in any test.");
    const lead = ended
      ? `Of the ${built} in this design, ${always} ${always === "1" ? "is" : "are"} chosen in every test.`
      : `Testing: ${solved} of ${tests.length} so far…`;
    fill(
      body,
      h("p", { role: "status" }, lead),
      table("Tests", headings, tests.map(testRow)),
      schemes.element,
      start,
    );
  }

  async function follow(method) {
    let found = await watched.call("/sensitivity", { method });
    show(found);
    while (!found.ended) {
      found = await watched.call("/sensitivity", { query: { wait: 2 } });
      show(found);
    }
  }

  const panel = askedPanel(watched, body, () => follow("GET"));
  return panel;
}
