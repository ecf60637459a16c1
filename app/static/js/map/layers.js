// The canvases of links and of nodes. A large network is painted out of sight, a slice in each frame, and until
// that is done the last picture slides with the view. So no gesture waits for paint.

import { h } from "../dom.js";
import { Painter } from "./paint.js";
import { strokesIn } from "./pick.js";

const STROKES_PER_FRAME = 1500;
const PAUSE_MS = 100;
const WIDEST_STROKE = 12;

export class Layers {
  links = h("canvas", { "aria-hidden": "true" });
  nodes = h("canvas", { "aria-hidden": "true" });
  /** The nodes that are drawn, which are none while too many are in view. */
  drawnNodes = [];
  #unseen = h("canvas");
  #drain = h("canvas", { width: 1, height: 1 }).getContext("2d");
  #strokes = [];
  #nodes = [];
  #camera;
  #painted;
  #pause;
  #frame;

  constructor(camera) {
    this.#camera = camera;
  }

  show(strokes, nodes) {
    [this.#strokes, this.#nodes] = [strokes, nodes];
    // Were each better design to start the painting afresh, a quick run of them would keep any from being seen.
    if (!this.links.ariaBusy) this.repaint();
  }

  moved() {
    if (this.#strokes.length <= STROKES_PER_FRAME || !this.#painted) return this.repaint();
    this.#interrupt();
    const [x, y] = this.#camera.projection()(this.#painted);
    const { width, height, scale } = this.#camera;
    this.#transform(
      `translate(${x - width / 2}px, ${y - height / 2}px) scale(${scale / this.#painted.scale})`,
    );
    this.#pause = setTimeout(() => this.repaint(), PAUSE_MS);
  }

  repaint() {
    this.#interrupt();
    const slices = this.#paint();
    const next = () => (this.#frame = requestAnimationFrame(() => slices.next().done || next()));
    next();
  }

  #interrupt() {
    clearTimeout(this.#pause);
    cancelAnimationFrame(this.#frame);
    this.links.ariaBusy = "true";
  }

  *#paint() {
    const painterOn = (canvas) => new Painter(canvas, this.#camera, getComputedStyle(this.links));
    const all = this.#strokes;
    const strokes = strokesIn(this.#camera.view(WIDEST_STROKE), all);
    if (strokes.length <= STROKES_PER_FRAME) painterOn(this.links).strokes(strokes);
    else {
      const painter = painterOn(this.#unseen);
      for (let from = 0; from < strokes.length; from += STROKES_PER_FRAME) {
        painter.strokes(strokes.slice(from, from + STROKES_PER_FRAME));
        // A browser puts off painting until the pixels are wanted, and would then do all the slices at once.
        this.#drain.drawImage(this.#unseen, 0, 0);
        this.#drain.reset();
        yield;
      }
      painterOn(this.links).pen.drawImage(this.#unseen, 0, 0, this.#camera.width, this.#camera.height);
    }
    this.drawnNodes = painterOn(this.nodes).nodes(this.#nodes);
    const { x, y, scale } = this.#camera;
    this.#painted = { x, y, scale };
    this.#transform("");
    this.links.ariaBusy = null;
    if (all !== this.#strokes) this.repaint();
  }

  #transform(value) {
    for (const canvas of [this.links, this.nodes]) canvas.style.transform = value;
  }
}
