// The first screen: three ways to an instance, and the recent jobs.

import { call, reaching } from "../api.js";
import { fill, h } from "../dom.js";
import { actionButton, field, numberInput, problemBox } from "../forms.js";
import { jobList } from "../jobs.js";
import { openJob } from "../status.js";
import { Draft } from "./draft.js";
import { acceptDrops, fileChooser } from "./dropzone.js";
import { FileSource } from "./files.js";
import { randomSource } from "./generate.js";

const MOST_RANDOM_NODES = 1000;

export function startView(signal) {
  document.title = "netdesign";
  const stage = h("div", { class: "stage" });
  let draft;

  function openDraft(source) {
    draft?.close();
    draft = new Draft(source, signal);
    fill(stage, draft.element);
    draft.open();
  }

  function addFiles(files) {
    if (draft?.source instanceof FileSource) draft.source.add(files);
    else openDraft(new FileSource(files));
  }

  const lead =
    "Give it places, candidate links and the demand between them. It finds a network that keeps building and " +
    "routing costs low together, and proves how close to the best that is. Links have no capacities.";
  return h(
    "div",
    { class: "page" },
    h(
      "header",
      { class: "hero" },
      h("h1", { tabindex: -1 }, "Which links are worth building?"),
      h("p", {}, lead),
    ),
    h("div", { class: "ways" }, exampleCard(signal), randomCard(openDraft), filesCard(addFiles, signal)),
    stage,
    jobList(signal, { limit: 5, brief: true }),
  );
}

function card(tag, attributes, title, text, ...controls) {
  return h(tag, { class: "card way", ...attributes }, h("h2", {}, title), h("p", {}, text), controls);
}

function exampleCard(signal) {
  const box = problemBox();
  const run = async () => {
    const example = await reaching(fetch("static/region.json").then((response) => response.json()));
    openJob(await call("jobs", { json: example, signal }));
  };
  const text = "A railway for the towns of an invented island, where a few lines exist already.";
  return card(
    "section",
    {},
    "See an example",
    text,
    box,
    actionButton("Run the example", run, box, { class: "primary" }),
  );
}

function randomCard(openDraft) {
  const nodes = numberInput(60, { min: 2, max: MOST_RANDOM_NODES, step: 1, required: true });
  const seed = numberInput(1, { max: 2 ** 32 - 1, step: 1, required: true });
  const onsubmit = (event) => {
    event.preventDefault();
    openDraft(randomSource(nodes.valueAsNumber, seed.valueAsNumber));
  };
  const controls = h(
    "div",
    { class: "row" },
    field("Places", nodes),
    field("Seed", seed),
    h("button", {}, "Generate"),
  );
  return card(
    "form",
    { onsubmit },
    "Make up a plan",
    "Scatter places at random. Every pair of them is a candidate link.",
    controls,
  );
}

function filesCard(addFiles, signal) {
  const text = "Drop tables, workbooks, GIS layers, a transport model's files or JSON here, or a zip.";
  const element = card(
    "section",
    { class: "card way files" },
    "Use your own files",
    text,
    fileChooser("Choose files", addFiles),
  );
  acceptDrops(element, addFiles, signal);
  return element;
}
