// Background tiles, if the operator has set a source for them.

import { call } from "../api.js";
import { h, oncePerFrame } from "../dom.js";
import { Painter } from "./paint.js";

const TILE_PIXELS = 256;
const MOST_KEPT = 300;
/** While a tile is on its way, part of one up to so many levels above stands in. */
const STAND_IN_LEVELS = 5;
// A zoom passes through many levels, and only the one that it ends on is worth fetching.
const PAUSE_MS = 150;

export class Tiles {
  canvas = h("canvas", { class: "tiles", "aria-hidden": "true", hidden: true });
  credit = h("p", { class: "credit", hidden: true });
  #images = new Map();
  #camera;
  #source;
  #pause;

  constructor(camera) {
    this.#camera = camera;
  }

  async start(signal) {
    const source = await call("map/tiles", { signal }).catch(() => null);
    if (!source?.url) return;
    this.#source = source;
    this.canvas.hidden = false;
    Object.assign(this.credit, { textContent: source.attribution, hidden: !source.attribution });
    this.update();
  }

  update() {
    if (!this.#source) return;
    this.#paint();
    clearTimeout(this.#pause);
    this.#pause = setTimeout(() => {
      for (const tile of this.#inView()) this.#fetch(tile);
    }, PAUSE_MS);
  }

  /** Columns count on past the edge of the world, which repeats. */
  #inView() {
    const wanted = Math.round(Math.log2(this.#camera.scale / TILE_PIXELS));
    const z = Math.max(0, Math.min(wanted, this.#source.max_zoom));
    if (wanted < -2) return [];
    const [across, { left, right, top, bottom }, tiles] = [2 ** z, this.#camera.view(), []];
    const [first, last] = [top, bottom].map((y) => Math.floor((0.5 - y) * across));
    for (let y = Math.max(first, 0); y <= Math.min(last, across - 1); y++) {
      for (let x = Math.floor((left + 0.5) * across); x < (right + 0.5) * across; x++)
        tiles.push({ z, x, y });
    }
    return tiles;
  }

  #address({ z, x, y }) {
    const parts = { z, x: ((x % 2 ** z) + 2 ** z) % 2 ** z, y };
    return this.#source.url.replace(/{([xyz])}/g, (_, name) => parts[name]);
  }

  #fetch(tile) {
    const src = this.#address(tile);
    // Tile services commonly refuse a request that does not say which site it is for.
    const image = this.#images.get(src) ?? h("img", { referrerpolicy: "origin", onload: this.#paint, src });
    this.#images.delete(src);
    this.#images.set(src, image);
    if (this.#images.size > MOST_KEPT) this.#images.delete(this.#images.keys().next().value);
  }

  #paint = oncePerFrame(() => {
    const { pen, project } = new Painter(this.canvas, this.#camera, getComputedStyle(this.canvas));
    for (const { z, x, y } of this.#inView()) {
      const corner = (k) => project({ x: (x + k) / 2 ** z - 0.5, y: 0.5 - (y + k) / 2 ** z }).map(Math.round);
      const [[left, top], [right, bottom]] = [corner(0), corner(1)];
      for (let up = 0; up <= Math.min(z, STAND_IN_LEVELS); up++) {
        const image = this.#images.get(this.#address({ z: z - up, x: x >> up, y: y >> up }));
        if (!image?.complete || !image.naturalWidth) continue;
        const [side, within] = [image.naturalWidth / 2 ** up, 2 ** up - 1];
        pen.drawImage(
          image,
          (x & within) * side,
          (y & within) * side,
          side,
          side,
          left,
          top,
          right - left,
          bottom - top,
        );
        break;
      }
    }
  });
}
