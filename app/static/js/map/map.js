// The map. Highlights have a canvas of their own, between links and nodes, so pointing repaints little.

import { button, fill, h, oncePerFrame, onResize } from "../dom.js";
import { course } from "../network/network.js";
import { count, linkTitle } from "../words.js";
import { Camera } from "./camera.js";
import { listenForGestures, ZOOM_STEP } from "./gestures.js";
import { Layers } from "./layers.js";
import { legend } from "./legend.js";
import { paintMarks } from "./marks.js";
import { Painter } from "./paint.js";
import { pick } from "./pick.js";
import { candidatesPicture, isCrowded, stroke } from "./pictures.js";
import { scaleBar } from "./scale-bar.js";
import { Tiles } from "./tiles.js";

export class NetworkMap {
  /** A corner for the controls of whoever shows the map. */
  tools = h("div", { class: "tools" });
  #overlay = h("canvas", { tabindex: 0, role: "application", "aria-roledescription": "map" });
  #legend = h("ul", { class: "legend" });
  #tip = h("div", { class: "tip", hidden: true });
  #marks = {};
  #pointer = null;
  #network;
  #camera;
  #layers;
  #tiles;
  #scaleBar;
  #picture;
  #offsets;

  constructor(network, signal, onPick = (_found, _pixel) => {}) {
    const camera = new Camera([...network.nodes, ...network.links.flatMap((link) => link.shape ?? [])]);
    [this.#network, this.#camera] = [network, camera];
    [this.#layers, this.#tiles, this.#scaleBar] = [
      new Layers(camera),
      new Tiles(camera),
      scaleBar(network.ground, camera),
    ];
    const canvases = [this.#tiles.canvas, this.#layers.links, this.#overlay, this.#layers.nodes];
    const furniture = [
      this.#scaleBar.element,
      this.#tiles.credit,
      this.tools,
      this.#zoomButtons(),
      this.#tip,
    ];
    const sheet = h("div", { class: "sheet" }, canvases, furniture);
    this.element = h("div", { class: isCrowded(network) ? "map crowded" : "map" }, sheet, this.#legend);

    listenForGestures(this.#overlay, camera, {
      moved: () => this.#moved(),
      hovered: (pixel) => this.#hover(pixel),
      picked: (pixel) => onPick(this.#under(pixel), pixel),
    });
    const resized = () => {
      if (!sheet.clientWidth) return;
      Object.assign(camera, { width: sheet.clientWidth, height: sheet.clientHeight || 1 });
      this.#moved();
      this.#layers.repaint();
    };
    onResize(sheet, resized, signal);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", resized, { signal });
    if (network.ground === "earth") this.#tiles.start(signal);
    this.show(candidatesPicture(network));
  }

  show(picture) {
    this.#picture = picture;
    this.#offsets = new Map(
      picture.strokes.filter(({ offset }) => offset).map(({ link, offset }) => [link, offset]),
    );
    this.#repaintMarks();
    const busy = new Float64Array(this.#network.nodes.length);
    for (const { link, width } of picture.strokes) {
      busy[link.tail.index] += width;
      busy[link.head.index] += width;
    }
    this.element.classList.toggle("designed", picture.designed);
    fill(this.#legend, legend(this.#network, picture));
    const keys = "Arrow keys pan, plus and minus zoom, and 0 shows everything.";
    this.#overlay.ariaLabel = `Map of ${count(busy.length, "node")} and ${picture.about}. ${keys}`;
    this.#layers.show(
      picture.strokes,
      this.#network.nodes.toSorted((a, b) => busy[b.index] - busy[a.index]),
    );
  }

  /** See `paintMarks`. While `drawing`, only nodes can be picked. */
  mark(marks) {
    this.#marks = marks;
    this.#overlay.classList.toggle("drawing", Boolean(marks.drawing));
    this.#repaintMarks();
  }

  reveal(links) {
    if (!links.length) return;
    this.#camera.reveal(links.flatMap(course));
    this.#moved();
  }

  focus() {
    this.#overlay.focus();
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
    if (!pixel) return null;
    if (this.#marks.drawing) return pick(pixel, this.#network.nodes, [], this.#camera);
    const edited = (this.#marks.edits ?? []).flatMap(({ links }) => links.map((link) => stroke(link)));
    return pick(pixel, this.#layers.drawnNodes, this.#picture.strokes.concat(edited), this.#camera);
  }

  #hover(pixel) {
    const found = this.#under(pixel);
    this.#pointer = pixel && { ...found, point: this.#camera.pointAt(pixel) };
    this.#tip.hidden = !found;
    this.#overlay.classList.toggle("pointing", Boolean(found));
    if (found) {
      const [x, y] = pixel;
      this.#tip.textContent = found.node?.id ?? linkTitle(found.link);
      const left = Math.max(0, Math.min(x + 12, this.#camera.width - this.#tip.offsetWidth));
      this.#tip.style.translate = `${left}px ${y < 40 ? y + 20 : y - 34}px`;
    }
    this.#repaintMarks();
  }

  #moved() {
    this.#hover(null);
    this.#layers.moved();
    this.#tiles.update();
    this.#scaleBar.update();
  }

  #repaintMarks = oncePerFrame(() => {
    paintMarks(
      new Painter(this.#overlay, this.#camera, getComputedStyle(this.element), this.#offsets),
      this.#marks,
      this.#pointer,
    );
  });
}
