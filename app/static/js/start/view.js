// The first screen: three ways to an instance, and the recent jobs; or the instance that is being prepared.

import { call, download, reaching } from "../api.js";
import { fill, h } from "../dom.js";
import { actionButton, field, numberInput, problemBox } from "../forms.js";
import { jobList } from "../jobs.js";
import { openJob } from "../status.js";
import { Draft } from "./draft.js";
import { acceptDrops, fileChooser } from "./dropzone.js";
import { FileSource } from "./files.js";
import { randomSource } from "./generate.js";

const MOST_RANDOM_NODES = 1000;

/** It outlasts this view, so that its files and settings are still there after a look at a job. */
let draft = null;

export function startView(signal) {
  document.title = "netdesign";
  const element = h("div");

  function setSource(source) {
    draft?.close();
    draft = source && new Draft(source);
    show();
    draft?.open();
  }

  function addFiles(files) {
    if (draft?.source instanceof FileSource) draft.source.add(files);
    else setSource(new FileSource(files));
  }

  function show() {
    element.className = draft ? "page wide" : "page";
    fill(element, draft?.element ?? welcome(setSource, addFiles, signal));
  }

  const discard = () => {
    setSource(null);
    element.querySelector("h1").focus();
  };
  element.addEventListener("discard", discard);
  acceptDrops(element, addFiles, signal);
  show();
  return element;
}

function welcome(setSource, addFiles, signal) {
  const lead =
    "Give it places, candidate links and the demand between them. It finds a network that keeps building and " +
    "routing costs low together, within a budget and capacities if you have them, and proves how close to the best that is.";
  return [
    h(
      "header",
      { class: "hero" },
      h("h1", { tabindex: -1 }, "Which links are worth building?"),
      h("p", {}, lead),
    ),
    h("div", { class: "ways" }, filesCard(addFiles), exampleCard(signal), randomCard(setSource)),
    jobList(signal, { brief: true }),
  ];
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
  return card("section", {}, "See an example", text, box, actionButton("Run the example", run, box));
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

function filesCard(addFiles) {
  const box = problemBox();
  const text = "Drop tables, workbooks, GIS layers, a transport model's files or JSON here, or a zip.";
  const code = (names) => names.split(" ").flatMap((name, k) => [k > 0 && ", ", h("code", {}, name)]);
  const columns = [
    "Links need the columns ",
    code("from to build_cost unit_cost"),
    "; demand needs ",
    code("origin destination amount"),
    ". Nodes, with ",
    code("id x y"),
    ", place them on the map. Many other titles are recognised.",
  ];
  const template = () => download("template", null, "netdesign-template.xlsx");
  return card(
    "section",
    { class: "card way files" },
    "Use your own files",
    text,
    h(
      "div",
      { class: "actions" },
      fileChooser("Choose files", addFiles, { class: "primary" }),
      actionButton("Download a template workbook", template, box),
    ),
    h("div", { class: "hint" }, columns),
    box,
  );
}
