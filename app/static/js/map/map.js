// The map. Highlights have a canvas of their own, between links and nodes, so pointing repaints little.

import { button, fill, h, oncePerFrame, onResize } from "../dom.js";
import { course } from "../network/network.js";
import { count, linkName } from "../words.js";
import { Camera } from "./camera.js";
import { listenForGestures, ZOOM_STEP } from "./gestures.js";
import { legend } from "./legend.js";
import { paintMarks } from "./marks.js";
import { Painter } from "./paint.js";
import { pick } from "./pick.js";
import { strokesOf } from "./strokes.js";

// With more strokes than this, a gesture slides the last picture, and it is repainted on a pause.
const HEAVY = 800;
const PAUSE_MS = 120;

export class NetworkMap {
  #linkLayer = h("canvas", { "aria-hidden": "true" });
  #nodeLayer = h("canvas", { "aria-hidden": "true" });
  #overlay = h("canvas", { tabindex: 0, role: "application", "aria-roledescription": "map" });
  #legend = h("ul", { class: "legend" });
  #tip = h("div", { class: "tip", hidden: true });
  #marks = {};
  #hovered = null;
  #network;
  #camera;
  #strokes;
  #nodes;
  #painted;
  #pause;

  constructor(network, signal, onPick = () => {}) {
    this.#network = network;
    this.#camera = new Camera([...network.nodes, ...network.links.flatMap((link) => link.shape ?? [])]);
    const layers = [this.#linkLayer, this.#overlay, this.#nodeLayer];
    const sheet = h("div", { class: "sheet" }, layers, this.#tip, this.#zoomButtons());
    this.element = h("div", { class: "map" }, sheet, this.#legend);

    listenForGestures(this.#overlay, this.#camera, {
      moved: () => this.#moved(),
      hovered: (pixel) => this.#hover(pixel),
      picked: (pixel) => onPick(this.#under(pixel)),
    });
    const resized = () => {
      Object.assign(this.#camera, { width: sheet.clientWidth || 1, height: sheet.clientHeight || 1 });
      this.#repaint();
    };
    onResize(sheet, resized, signal);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", this.#repaint, { signal });
    this.show(null);
  }

  /** `design` maps links to the result's rows; `changes` are a scenario's. */
  show(design, changes) {
    const { strokes, mostFlow } = strokesOf(this.#network, design, changes);
    const busy = this.#network.nodes.map(() => 0);
    for (const { link, width } of strokes) for (const end of [link.tail, link.head]) busy[end.index] += width;
    this.#strokes = strokes;
    this.#nodes = this.#network.nodes.toSorted((a, b) => busy[b.index] - busy[a.index]);
    this.element.classList.toggle("designed", Boolean(design));
    fill(this.#legend, legend(this.#network, strokes, mostFlow));
    const links = design ? `${count(design.size, "link")} in the design` : "the candidate links";
    const keys = "Arrow keys pan, plus and minus zoom, and 0 shows everything.";
    this.#overlay.ariaLabel = `Map of ${count(busy.length, "node")} and ${links}. ${keys}`;
    this.#repaint();
  }

  /** Highlight a chosen `link` or `node`, a `route` of nodes and links, and what-if `edits`. */
  mark(marks) {
    this.#marks = marks;
    this.#repaintMarks();
  }

  reveal(links) {
    this.#camera.reveal(links.flatMap(course));
    // On a narrow window the map is above the tables, and may be out of sight.
    if (this.element.getBoundingClientRect().bottom < innerHeight / 4) this.element.scrollIntoView();
    this.#repaint();
  }

  #zoomButtons() {
    const control = (sign, label, act) => {
      const onclick = () => {
        act(this.#camera);
        this.#moved();
      };
      return button(sign, onclick, { "aria-label": label, title: label });
    };
    return h(
      "div",
      { class: "zoom" },
      control("+", "Zoom in", (camera) => camera.zoomBy(ZOOM_STEP)),
      control("−", "Zoom out", (camera) => camera.zoomBy(1 / ZOOM_STEP)),
      control("Fit", "Fit the whole network", (camera) => camera.fit()),
    );
  }

  #under(pixel) {
    const edited = Array.from(this.#marks.edits?.keys() ?? [], (link) => ({ link }));
    return pixel && pick(pixel, this.#nodes, [...this.#strokes, ...edited], this.#camera.projection());
  }

  #hover(pixel) {
    const found = (this.#hovered = this.#under(pixel));
    this.#tip.hidden = !found;
    this.#overlay.classList.toggle("pointing", Boolean(found));
    if (found) {
      const [x, y] = pixel;
      this.#tip.textContent = found.node?.id ?? linkName(found.link);
      const left = Math.max(0, Math.min(x + 12, this.#camera.width - this.#tip.offsetWidth));
      this.#tip.style.translate = `${left}px ${y < 40 ? y + 20 : y - 34}px`;
    }
    this.#repaintMarks();
  }

  #moved() {
    this.#hover(null);
    if (this.#strokes.length <= HEAVY || !this.#painted) return this.#repaint();
    const [x, y] = this.#camera.projection()(this.#painted);
    const { width, height, scale } = this.#camera;
    const slide = `translate(${x - width / 2}px, ${y - height / 2}px)`;
    this.#transform(`${slide} scale(${scale / this.#painted.scale})`);
    clearTimeout(this.#pause);
    this.#pause = setTimeout(this.#repaint, PAUSE_MS);
  }

  #transform(value) {
    for (const layer of [this.#linkLayer, this.#nodeLayer]) layer.style.transform = value;
  }

  #painter(canvas) {
    return new Painter(canvas, this.#camera, getComputedStyle(this.element));
  }

  #repaint = oncePerFrame(() => {
    const painter = this.#painter(this.#linkLayer);
    for (const { link, kind, width } of this.#strokes) {
      painter.link(link, kind, width);
      if (link.directed && kind !== "candidate") painter.arrow(link, kind, width);
    }
    this.#painter(this.#nodeLayer).nodes(this.#nodes);
    const { x, y, scale } = this.#camera;
    this.#painted = { x, y, scale };
    this.#transform("");
    this.#paintMarks();
  });

  #repaintMarks = oncePerFrame(() => this.#paintMarks());

  #paintMarks() {
    paintMarks(this.#painter(this.#overlay), this.#marks, this.#hovered?.link);
  }
}
