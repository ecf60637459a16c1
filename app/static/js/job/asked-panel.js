// A tab whose content is asked of the service when it is opened, once the job has its design.

import { button, fill, h } from "../dom.js";
import { clearProblem, problemBox, showProblem } from "../forms.js";

/** `load` fills `body`. It runs when the tab is first seen with a result, and again on `reload`. */
export function askedPanel(watched, body, load) {
  const box = problemBox();
  const element = h("div", { class: "asked-panel" }, body, box);
  let [isOpen, isLoaded] = [false, false];
  const say = (content) => fill(body, h("p", { class: "empty" }, content));

  async function reload() {
    isLoaded = true;
    clearProblem(box);
    say("Working it out…");
    await load().catch((error) => {
      say(button("Try again", reload));
      showProblem(error, box);
    });
  }

  function loadOnce() {
    if (!watched.summary) say("This appears once the run has ended with a design.");
    else if (isOpen && !isLoaded) reload();
  }

  watched.on(["summary"], loadOnce);
  return {
    element,
    box,
    reload,
    open() {
      isOpen = true;
      loadOnce();
    },
    close() {
      isOpen = false;
    },
  };
}
