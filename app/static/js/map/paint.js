// Drawing on the map's canvas. Colours come from the style sheet, so they follow the theme.

import { pixelsOf } from "./lanes.js";

const DASHES = { forbidden: [2, 4], dropped: [6, 6], drawn: [8, 5] };
const MOST_DRAWN_NODES = 1500;
const LINKS_PER_PATH = 32;
const MOST_LABELLED_NODES = 120;
const PIXELS_PER_LABEL = 6000;
const LONGEST_LABEL = 22;

export class Painter {
  /** `offsets` has the lane of each link that is not drawn on its own course. */
  constructor(canvas, camera, style, offsets = new Map()) {
    this.offsets = offsets;
    const ratio = window.devicePixelRatio;
    const size = { width: Math.round(camera.width * ratio), height: Math.round(camera.height * ratio) };
    if (canvas.width !== size.width || canvas.height !== size.height) Object.assign(canvas, size);
    this.pen = canvas.getContext("2d");
    this.pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    this.pen.clearRect(0, 0, camera.width, camera.height);
    Object.assign(this.pen, { lineJoin: "round", textAlign: "center", font: `500 12px ${style.fontFamily}` });
    this.camera = camera;
    this.project = camera.projection();
    const colours = new Map();
    this.colour = (name) =>
      colours.get(name) ?? colours.set(name, style.getPropertyValue(`--${name}`)).get(name);
  }

  link(link, colour, width) {
    this.pen.beginPath();
    this.#trace(link, this.offsets.get(link));
    this.#stroke(colour, width);
  }

  /** A few like strokes share a path. One for each is slow to send, and one for all is far slower to fill. */
  strokes(strokes) {
    let waiting = 0;
    strokes.forEach(({ link, kind, width, offset }, k) => {
      if (!waiting++) this.pen.beginPath();
      this.#trace(link, offset);
      const next = strokes[k + 1];
      if (waiting < LINKS_PER_PATH && next?.kind === kind && next.width === width) return;
      this.#stroke(kind, width);
      waiting = 0;
    });
    for (const { link, kind, width, offset } of strokes) {
      if (link.directed && kind !== "candidate") this.arrow(link, kind, width, false, offset);
    }
  }

  #trace(link, offset) {
    const points = pixelsOf(link, this.project, offset);
    this.pen.moveTo(...points[0]);
    for (let k = 1; k < points.length; k++) this.pen.lineTo(points[k][0], points[k][1]);
  }

  #stroke(colour, width) {
    const { pen } = this;
    pen.strokeStyle = this.colour(colour);
    pen.lineWidth = width;
    pen.lineCap = DASHES[colour] || width <= 1.5 ? "butt" : "round";
    pen.setLineDash(DASHES[colour] ?? []);
    pen.stroke();
    pen.setLineDash([]);
  }

  /** An arrowhead halfway along a link, where there is room for one. */
  arrow(link, colour, width, backwards = false, offset) {
    const { x, y, angle, length } = this.#middle(link, offset);
    const size = 3.5 + width / 2;
    if (length < 8 * size) return;
    this.pen.beginPath();
    for (const turn of [0, 2.3, -2.3]) {
      const towards = angle + turn + (backwards ? Math.PI : 0);
      this.pen.lineTo(x + 1.4 * size * Math.cos(towards), y + 1.4 * size * Math.sin(towards));
    }
    this.pen.fillStyle = this.colour(colour);
    this.pen.fill();
  }

  /** A disc halfway along a link, with a sign on it. */
  badge(link, sign, colour) {
    const { x, y } = this.#middle(link);
    this.dot([x, y], 9, colour, "map");
    this.pen.fillStyle = this.colour("map");
    this.pen.fillText(sign, x, y + 4);
  }

  #middle(link, offset = this.offsets.get(link)) {
    const points = pixelsOf(link, this.project, offset);
    const half = Math.floor(points.length / 2);
    const [[fromX, fromY], [toX, toY]] = points.slice(half - 1);
    const length = Math.hypot(points[0][0] - points.at(-1)[0], points[0][1] - points.at(-1)[1]);
    return {
      x: (fromX + toX) / 2,
      y: (fromY + toY) / 2,
      angle: Math.atan2(toY - fromY, toX - fromX),
      length,
    };
  }

  dot([x, y], radius, inside, outline) {
    const { pen } = this;
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    Object.assign(pen, { fillStyle: this.colour(inside), strokeStyle: this.colour(outline) });
    pen.lineWidth = Math.min(radius / 2.5, 1.5);
    pen.fill();
    pen.stroke();
  }

  /** The nodes in view, labelled in the order given for as long as labels do not collide. Returns those drawn. */
  nodes(nodes) {
    const { left, right, top, bottom } = this.camera.view();
    const drawn = nodes.filter(({ x, y }) => x >= left && x <= right && y >= bottom && y <= top);
    // More would hide the links.
    if (drawn.length > MOST_DRAWN_NODES) return [];
    const seen = drawn.map((node) => [node, this.project(node)]);
    const spacing = Math.sqrt((this.camera.width * this.camera.height) / seen.length);
    const radius = Math.max(1.2, Math.min(4, spacing / 18));
    for (const [, at] of seen) this.dot(at, radius, "surface", "ink");
    if (seen.length > MOST_LABELLED_NODES) return drawn;
    const taken = seen.map(([, [x, y]]) => ({ x, y, halfWidth: radius, halfHeight: radius }));
    const most = (this.camera.width * this.camera.height) / PIXELS_PER_LABEL;
    for (const [node, at] of seen.slice(0, most)) this.#label(node, at, taken);
    return drawn;
  }

  /** Above, below or beside the node, wherever no box in `taken` is in the way. */
  #label(node, [nodeX, nodeY], taken) {
    const { pen } = this;
    const text = node.id.length > LONGEST_LABEL ? `${node.id.slice(0, LONGEST_LABEL - 1)}…` : node.id;
    const [halfWidth, halfHeight] = [pen.measureText(text).width / 2 + 2, 7];
    const places = [
      [nodeX, nodeY - 14],
      [nodeX, nodeY + 14],
      [nodeX + halfWidth + 6, nodeY],
      [nodeX - halfWidth - 6, nodeY],
    ].map(([x, y]) => [Math.max(halfWidth, Math.min(x, this.camera.width - halfWidth)), y]);
    const overlaps = (box, x, y) =>
      Math.abs(box.x - x) < box.halfWidth + halfWidth && Math.abs(box.y - y) < box.halfHeight + halfHeight;
    const isFree = ([x, y]) => !taken.some((box) => overlaps(box, x, y));
    const [x, y] = places.find(isFree) ?? [];
    if (x === undefined) return;
    taken.push({ x, y, halfWidth, halfHeight });
    Object.assign(pen, { strokeStyle: this.colour("map"), fillStyle: this.colour("ink"), lineWidth: 3.5 });
    pen.strokeText(text, x, y + 4);
    pen.fillText(text, x, y + 4);
  }
}
