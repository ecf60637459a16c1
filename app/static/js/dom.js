// Building elements. Strings always become text nodes, so users' text is never markup.

const SVG = "http://www.w3.org/2000/svg";
let lastId = 0;

/** An HTML element. Attributes named `on…` are listeners; false and null ones are left out. */
export function h(tag, attributes = {}, ...children) {
  return build(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return build(document.createElementNS(SVG, tag), attributes, children);
}

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

function present(children) {
  return children.flat(Infinity).filter((child) => child !== false && child != null);
}

/** Replace an element's children. Focus moves on to the new control with the same `data-key`. */
export function fill(element, ...children) {
  const key = element.contains(document.activeElement) && document.activeElement.getAttribute("data-key");
  element.replaceChildren(...present(children));
  if (key) element.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
}

export function button(label, onclick, attributes = {}) {
  return h("button", { type: "button", onclick, ...attributes }, label);
}

export function uniqueId() {
  return `part-${++lastId}`;
}

/** Labelled figures, from [label, value] pairs, each perhaps with a note. */
export function figures(pairs) {
  const items = present(
    pairs.map(
      (pair) =>
        pair &&
        h(
          "div",
          {},
          h("dt", {}, pair[0]),
          h("dd", {}, pair[1]),
          pair[2] && h("dd", { class: "hint" }, pair[2]),
        ),
    ),
  );
  return h("dl", { class: "figures" }, items);
}

export function fold(title, ...content) {
  return h("details", {}, h("summary", {}, title), content);
}

/** Buttons of which one is pressed, from `{ value: label }`. */
export function switcher(label, options, chosen, onChoose) {
  const option = ([value, text]) =>
    button(text, () => onChoose(value), { "aria-pressed": String(value === chosen), "data-key": value });
  return h(
    "div",
    { class: "switcher", role: "group", "aria-label": label },
    Object.entries(options).map(option),
  );
}

/** `draw`, at most once a frame however often it is asked for. */
export function oncePerFrame(draw) {
  let waiting = false;
  return () => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      draw();
    });
  };
}

export function onResize(element, listener, signal) {
  const observer = new ResizeObserver(listener);
  observer.observe(element);
  signal.addEventListener("abort", () => observer.disconnect());
}

export function saveFile(blob, name) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download: name.replace(/[^\p{L}\p{N}._-]+/gu, "-") }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
