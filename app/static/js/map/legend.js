import { h } from "../dom.js";
import { count } from "../words.js";

export function swatch(kind) {
  const element = h("span", { class: `swatch ${kind}` });
  element.style.color = `var(--${kind}, currentColor)`;
  return element;
}

/** A key to the picture, and what the map leaves out or makes up. */
export function legend(network, { keys }) {
  const thinned = network.sketch.length < network.links.length;
  const notes = [
    thinned && `Of ${count(network.links.length, "candidate")}, each node's shortest are drawn.`,
    network.madeUp > 0 && `No coordinates for ${count(network.madeUp, "node")}: placed by their links.`,
  ];
  return [
    keys.map(([kind, label]) => h("li", {}, swatch(kind), label)),
    notes.map((note) => note && h("li", { class: "note" }, note)),
  ];
}
