// Shows the view that the address names. Leaving a view aborts its signal, which ends all its work.

import { fill } from "./dom.js";
import { jobView } from "./job/view.js";
import { jobsView } from "./jobs.js";
import { manageKey } from "./key.js";
import { startView } from "./start/view.js";

const main = document.querySelector("main");
let current;

function viewAt(hash, signal) {
  const job = hash.match(/^#\/jobs\/([\w-]+)/);
  if (job) return jobView(job[1], signal);
  return hash.startsWith("#/jobs") ? jobsView(signal) : startView(signal);
}

function show() {
  current?.abort();
  current = new AbortController();
  fill(main, viewAt(location.hash, current.signal));
  for (const link of document.querySelectorAll("nav a[href^='#']")) {
    link.ariaCurrent = link.hash === (location.hash || "#/") ? "page" : null;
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
