// Compiles only if the generated types take what a program would send, and give what it would read.

import type { components, operations, webhooks } from "./api";

type Schemas = components["schemas"];

export const instance: Schemas["Instance"] = {
  links: [{ from: "A", to: "B", build_cost: 3, unit_cost: 1 }],
  demands: [{ origin: "A", destination: "B", amount: 2 }],
  options: { time_limit: 5 },
};
export const renaming: Schemas["Amendment"] = { name: "Preferred option" };
export const asked: Schemas["SweepRequest"] = { vary: "budget", steps: 5 };
export const filters: operations["list_jobs"]["parameters"]["query"] = { status: ["succeeded", "failed"] };

export function builtAt(sweep: Schemas["Sweep"]): number[][] {
  return sweep.choices.map((choice) => choice.points);
}

export function whyItFailed(notice: webhooks["job"]["post"]["requestBody"]["content"]["application/json"]) {
  return notice.data.error_code satisfies string | null;
}

// @ts-expect-error: the types are not so loose as to take anything.
export const wrong: Schemas["SweepRequest"] = { vary: "colour" };
