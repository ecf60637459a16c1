// Which part of the map is in view.

import { boundsOf } from "../network/place.js";

const MARGIN = 44;
const ZOOM = { least: 0.5, most: 2000 };

export class Camera {
  x = 0;
  y = 0;
  zoom = 1;
  width = 1;
  height = 1;
  #box;

  constructor(points) {
    this.#box = boundsOf(points);
    this.fit();
  }

  fit() {
    const { left, right, top, bottom } = this.#box;
    Object.assign(this, { x: (left + right) / 2, y: (top + bottom) / 2, zoom: 1 });
  }

  /** Pixels for one unit of the map. */
  get scale() {
    return this.zoom * (this.#scaleToShow(this.#box) || 1);
  }

  #scaleToShow({ left, right, top, bottom }) {
    const usable = (pixels) => Math.max(pixels - 2 * MARGIN, 1);
    const unitsPerPixel = Math.max((right - left) / usable(this.width), (top - bottom) / usable(this.height));
    return unitsPerPixel && 1 / unitsPerPixel;
  }

  /** A function from map points to pixels, fixed at the present view. */
  projection() {
    const { x, y, scale, width, height } = this;
    return (point) => [(point.x - x) * scale + width / 2, (y - point.y) * scale + height / 2];
  }

  /** The map's point at a pixel. */
  pointAt([x, y]) {
    const { scale } = this;
    return { x: this.x + (x - this.width / 2) / scale, y: this.y - (y - this.height / 2) / scale };
  }

  /** The part of the map that is in view, and so many pixels around it. */
  view(margin = 0) {
    const corners = [
      [-margin, -margin],
      [this.width + margin, this.height + margin],
    ];
    return boundsOf(corners.map(([x, y]) => this.pointAt([x, y])));
  }

  sees([x, y]) {
    return x >= 0 && y >= 0 && x <= this.width && y <= this.height;
  }

  pan(right, down) {
    this.x -= right / this.scale;
    this.y += down / this.scale;
  }

  /** Zoom about a pixel, which stays where it is. */
  zoomBy(factor, x = this.width / 2, y = this.height / 2) {
    this.pan(this.width / 2 - x, this.height / 2 - y);
    this.zoom = Math.min(Math.max(this.zoom * factor, ZOOM.least), ZOOM.most);
    this.pan(x - this.width / 2, y - this.height / 2);
  }

  /** Bring these points into view, unless they are there already. */
  reveal(points) {
    if (points.map(this.projection()).every((pixel) => this.sees(pixel))) return;
    const box = boundsOf(points);
    Object.assign(this, { x: (box.left + box.right) / 2, y: (box.top + box.bottom) / 2 });
    this.zoomBy(Math.min((this.#scaleToShow(box) || Infinity) / this.scale, 1));
  }
}
