// Shows the view that the address names. Leaving a view aborts its signal, which ends all its work.

import { compareView } from "./compare/view.js";
import { fill } from "./dom.js";
import { jobView } from "./job/view.js";
import { jobsView } from "./jobs.js";
import { manageKey } from "./key.js";
import { startView } from "./start/view.js";
import { sweepView } from "./sweep/view.js";

const main = document.querySelector("main");
let current;

function viewAt(hash, signal) {
  const [, place, id, more] = hash.match(/^#\/(\w+)(?:\/([\w-]+))?(?:\/([\w,-]+))?/) ?? [];
  if (place === "jobs") return id ? jobView(id, signal) : jobsView(signal);
  if (place === "sweeps" && id) return sweepView(id, signal);
  if (place === "compare" && id) return compareView(id, more?.split(",") ?? [], signal);
  return startView(signal);
}

function show() {
  current?.abort();
  current = new AbortController();
  fill(main, viewAt(location.hash, current.signal));
  for (const link of document.querySelectorAll("nav a[href^='#']")) {
    link.ariaCurrent = link.getAttribute("href") === (location.hash || "#/") ? "page" : null;
  }
}

addEventListener("hashchange", () => {
  show();
  scrollTo(0, 0);
  main.querySelector("h1").focus({ preventScroll: true });
});
// A file dropped beside its target must not replace the page.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());
manageKey(show);
show();
