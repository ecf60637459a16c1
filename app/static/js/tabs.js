import { button, h, uniqueId } from "./dom.js";

/** Tabs for `{ label: { element, open, close } }`, with the arrow keys of the ARIA pattern. */
export function tabs(contents) {
  const labels = Object.keys(contents);
  const parts = labels.map((label) => {
    const [tabId, panelId] = [uniqueId(), uniqueId()];
    return {
      tab: button(label, () => open(label), { role: "tab", id: tabId, "aria-controls": panelId }),
      panel: h("div", { role: "tabpanel", id: panelId, "aria-labelledby": tabId }, contents[label].element),
    };
  });
  let current = 0;

  function select(index) {
    current = index;
    parts.forEach(({ tab, panel }, k) => {
      Object.assign(tab, { ariaSelected: String(k === index), tabIndex: k === index ? 0 : -1 });
      panel.hidden = k !== index;
    });
  }

  function open(label) {
    contents[labels[current]].close?.();
    select(labels.indexOf(label));
    contents[label].open?.();
  }

  function onkeydown(event) {
    const to = { ArrowLeft: current - 1, ArrowRight: current + 1, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    open(labels.at(to % labels.length));
    parts[current].tab.focus();
  }

  select(0);
  const list = h(
    "div",
    { role: "tablist", onkeydown },
    parts.map((part) => part.tab),
  );
  return {
    element: h(
      "section",
      { class: "card tabs" },
      list,
      parts.map((part) => part.panel),
    ),
    open,
  };
}
