// A bar of a round length: in metres where the network is located, and otherwise in its coordinates' units.

import { h } from "../dom.js";
import { metresPerUnit } from "../network/earth.js";
import { short } from "../words.js";

const LONGEST_PIXELS = 120;

export function scaleBar(ground, camera) {
  const element = h("div", { class: "scale-bar", role: "img", hidden: !ground });
  function update() {
    const perPixel = (ground === "earth" ? metresPerUnit(camera.y) : 1) / camera.scale;
    const power = 10 ** Math.floor(Math.log10(LONGEST_PIXELS * perPixel));
    const length = ([5, 2].find((step) => step * power <= LONGEST_PIXELS * perPixel) ?? 1) * power;
    const [size, unit] =
      ground !== "earth" ? [1, length === 1 ? "unit" : "units"] : length >= 1000 ? [1000, "km"] : [1, "m"];
    element.textContent = `${short(length / size)} ${unit}`;
    element.ariaLabel = `Scale: ${element.textContent}`;
    element.style.width = `${length / perPixel}px`;
  }
  return { element, update };
}
