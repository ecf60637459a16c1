import { h } from "../dom.js";
import { count, figure } from "../words.js";
import { KINDS } from "./strokes.js";

/** A key to the kinds of link on the map, and what the map leaves out or makes up. */
export function legend(network, strokes, mostFlow) {
  const shown = new Set(strokes.map((stroke) => stroke.kind));
  const kinds = Object.keys(KINDS).filter((kind) => shown.has(kind));
  const key = (kind, label) => h("li", {}, h("span", { class: `swatch ${kind}` }), label);
  const thinned = network.sketch.length < network.links.length;
  const notes = [
    thinned && `Of ${count(network.links.length, "candidate")}, each node's shortest are drawn.`,
    network.madeUp > 0 && `No coordinates for ${count(network.madeUp, "node")}: placed by their links.`,
  ];
  return [
    kinds.reverse().map((kind) => key(kind, KINDS[kind])),
    mostFlow > 0 && key("flow", `Flow, up to ${figure(mostFlow)}`),
    notes.map((note) => note && h("li", { class: "note" }, note)),
  ];
}
