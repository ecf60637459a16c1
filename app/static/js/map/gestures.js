// Mouse, touch and keyboard on the map, as pans, zooms and picks.

const CLICK_SLACK = 5;
const KEY_STEP = 60;
export const ZOOM_STEP = 1.5;

export function listenForGestures(canvas, camera, { moved, hovered, picked }) {
  const pointers = new Map();
  let travelled = 0;

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    canvas.setPointerCapture(event.pointerId);
    travelled = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, pixelOf(event));
  });

  canvas.addEventListener("pointermove", (event) => {
    const [x, y] = pixelOf(event);
    if (!pointers.has(event.pointerId)) return hovered([x, y]);
    const [lastX, lastY] = pointers.get(event.pointerId);
    pointers.set(event.pointerId, [x, y]);
    travelled += Math.hypot(x - lastX, y - lastY);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) {
      const apart = (fromX, fromY) => Math.hypot(fromX - other[0], fromY - other[1]) || 1;
      camera.zoomBy(apart(x, y) / apart(lastX, lastY), ...other);
    } else {
      camera.pan(x - lastX, y - lastY);
    }
    moved();
  });

  canvas.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && travelled < CLICK_SLACK) picked(pixelOf(event));
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("pointerleave", () => hovered(null));

  const onWheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * 30;
    camera.zoomBy(Math.exp(-pixels / 400), ...pixelOf(event));
    moved();
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });

  const keys = {
    ArrowLeft: () => camera.pan(KEY_STEP, 0),
    ArrowRight: () => camera.pan(-KEY_STEP, 0),
    ArrowUp: () => camera.pan(0, KEY_STEP),
    ArrowDown: () => camera.pan(0, -KEY_STEP),
    "+": () => camera.zoomBy(ZOOM_STEP),
    "=": () => camera.zoomBy(ZOOM_STEP),
    "-": () => camera.zoomBy(1 / ZOOM_STEP),
    0: () => camera.fit(),
    Escape: () => picked(null),
  };
  canvas.addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
    moved();
  });
}

function pixelOf(event) {
  return [event.offsetX, event.offsetY];
}
