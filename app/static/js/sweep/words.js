// The figures that a sweep can vary.

import { figure } from "../words.js";

/** `factor` turns a value into what is typed and shown. */
export const VARIED = {
  budget: { label: "Budget", each: "budget", factor: 1, unit: "" },
  demand_scale: { label: "Demand", each: "level of demand", factor: 100, unit: "%" },
  build_cost_scale: { label: "Build costs", each: "level of costs", factor: 100, unit: "%" },
  build_weight: { label: "Build weight", each: "weight", factor: 1, unit: "" },
};

export function valueText(vary, value) {
  return figure(value * VARIED[vary].factor) + VARIED[vary].unit;
}
