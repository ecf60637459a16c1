// The service's advice names the import's form fields. Here each becomes its label, which leads to the control.

import { button } from "../dom.js";
import { CHOICES, labelOf, SETTINGS } from "./vocabulary.js";

// A verb, a field in backquotes, and then either a role with its value, or perhaps a value of the field's own.
const MENTION = /(\b[Gg]ive )?`(\w+)`(?:(?<=`(?:column|table)`) (\w+)=([\p{L}\p{N}_]*)|(?= (\S+))|)/gu;
const NOT_A_VALUE = /^(or|and|to|for|with|if|in)$/;

/** Text and buttons. `reveal` takes a setting and its role. */
export function advice(text, reveal) {
  const plain = text
    .replace(/ \(on offer: .*?\)(?=[,.]|$)/g, "")
    .replace(/`build_per_length`, (?=the cost of)/, "`build_per_length` to ")
    .replace(/`cost_column`( NAME)?/g, "`column` unit_cost=NAME");
  const parts = [];
  let end = 0;
  for (const match of plain.matchAll(MENTION)) {
    const [whole, verb, setting, role, value, next = ""] = match;
    if (!role && !Object.hasOwn(SETTINGS, setting)) continue;
    const control = button(labelOf(setting, role), () => reveal(setting, role), { class: "link" });
    parts.push(plain.slice(end, match.index), verb && (verb[0] === "G" ? "Set " : "set "), control);
    end = match.index + whole.length;
    const word = next.replace(/[.,;:)]+$/, "");
    if (role)
      parts.push(
        value !== "NAME" && ` ${plain.endsWith("with ", match.index) ? "set to" : "to"} “${value || "None"}”`,
      );
    else if (CHOICES[setting]?.true) parts.push(verb && ` to “${CHOICES[setting].true}”`);
    else if (Object.hasOwn(CHOICES[setting] ?? {}, word)) {
      parts.push(` to “${CHOICES[setting][word]}”`);
      end += word.length + 1;
    } else if (verb && word && !NOT_A_VALUE.test(word)) parts.push(" to");
  }
  return [...parts, plain.slice(end)];
}
