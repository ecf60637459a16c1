// Figures as people read them.

const number = (options) => new Intl.NumberFormat("en", options).format;
const whole = number({ maximumFractionDigits: 0 });
const significant = number({ maximumSignificantDigits: 5 });
const rough = number({ maximumSignificantDigits: 3 });
const scientific = number({ notation: "scientific", maximumSignificantDigits: 6 });
const compact = number({ notation: "compact", maximumSignificantDigits: 6 });

export function figure(value) {
  if (!Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) return scientific(value);
  return (size >= 1000 ? whole : size >= 1 ? significant : rough)(value);
}

/** A figure with its unit and period. A `measure` is one of those that the service gives for a job. */
export function measured(value, measure, digits = figure) {
  if (!Number.isFinite(value)) return "–";
  return `${value < 0 ? "−" : ""}${measure?.prefix ?? ""}${digits(Math.abs(value))}${measure?.suffix ?? ""}`;
}

/** For a column or a field whose numbers stand bare. */
export function titled(title, measure) {
  return unitOf(measure) ? `${title} (${unitOf(measure)})` : title;
}

export function unitOf(measure) {
  return `${measure?.prefix ?? ""}${measure?.suffix ?? ""}`.trim();
}

/** One value of a figure that can vary, in brief: 120%, and not 120% of now. */
export function valueText({ factor, measure }, value) {
  return factor === 100 ? `${figure(100 * value)}%` : measured(value, measure);
}

/** For an axis. */
export function short(value) {
  return Math.abs(value) >= 1e4 && Math.abs(value) < 1e15 ? compact(value) : figure(value);
}

/** To three digits, for money that rests on forecasts. */
export function roughly(value) {
  return short(Number(value.toPrecision(3)));
}

/** A cost as money a year, unless that is not known or is what the cost is in already. */
export function yearlyNote(yearly, cost, measures) {
  return yearly == null || yearly === cost ? null : measured(yearly, measures.yearly_money, roughly);
}

/** About `most` round numbers from `low` to `high`. */
export function roundTicks(low, high, most) {
  const least = (high - low) / most;
  const step = [1, 2, 5, 10]
    .map((k) => k * 10 ** Math.floor(Math.log10(least)))
    .find((size) => size >= least);
  const ticks = [];
  for (let k = Math.ceil(low / step); k * step <= high; k++)
    ticks.push(Number((k * step).toPrecision(12)) || 0);
  return ticks;
}

/** A difference between two costs of about `size`; what is only rounding error shows as 0. */
export function difference(value, size, measure) {
  if (Math.abs(value) <= 1e-12 * size) return "0";
  return (value > 0 ? "+" : "") + measured(value, measure);
}

/** Rounded up, so that it never promises more than was proven. */
export function percent(gap) {
  if (gap == null) return "–";
  if (gap >= 10) return ">999%";
  const decimals = gap === 0 || gap >= 1 ? 0 : gap < 0.001 ? 3 : gap < 0.1 ? 2 : 1;
  const steps = Math.ceil(gap * 100 * 10 ** decimals - 1e-6);
  return `${Math.abs(steps / 10 ** decimals).toFixed(decimals)}%`;
}

/** A part of a whole. It says 100% only of the whole, and 0% only of nothing. */
export function share(fraction) {
  if (fraction <= 0) return "0%";
  if (fraction < 0.0995) return fraction < 0.001 ? "<0.1%" : `${(fraction * 100).toFixed(1)}%`;
  return `${whole(fraction < 1 - 1e-6 ? Math.min(fraction * 100, 99) : fraction * 100)}%`;
}

/** Rounded down. Where the saving is a small part of the total, this says more than the gap does. */
export function savingShare(part) {
  const amount = part >= 1 ? "all" : `at least ${Math.min(Math.floor(part * 1000 + 1e-6), 999) / 10}%`;
  return `It reaches ${amount} of the best possible saving.`;
}

export function count(amount, noun) {
  return `${whole(amount)} ${noun}${amount === 1 ? "" : "s"}`;
}

export function duration(seconds) {
  if (seconds < 0.01) return "under 0.01 s";
  if (seconds < 120) return `${seconds.toFixed(seconds < 1 ? 2 : 1)} s`;
  return seconds < 7200 ? `${rough(seconds / 60)} min` : `${rough(seconds / 3600)} h`;
}

export function bytes(amount) {
  if (amount >= 1e9) return `${rough(amount / 1e9)} GB`;
  return amount >= 1e6 ? `${rough(amount / 1e6)} MB` : `${rough(Math.ceil(amount / 1e3))} kB`;
}

export function moment(timestamp) {
  return new Date(timestamp).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

export function day(timestamp) {
  return new Date(timestamp).toLocaleDateString(undefined, { dateStyle: "medium" });
}

/** With a capital and a full stop. A file's name at the start keeps its case. */
export function sentence(text) {
  const start = /^[^,:]*\.\w/.test(text) ? text.charAt(0) : text.charAt(0).toUpperCase();
  return start + text.slice(1) + (/[.?!]$/.test(text) ? "" : ".");
}

/** A message of the service's, with the keys that the page has fields for in words. */
export function message(text) {
  return sentence(text.replace(/`(budget|time_limit)`/g, (_, key) => `the ${key.replace("_", " ")}`));
}

export function linkName(link) {
  return `${link.tail.id} ${link.directed ? "→" : "–"} ${link.head.id}`;
}

/** With the user's own name for it, if it has one. */
export function linkTitle(link) {
  return link.name ? `${link.name}: ${linkName(link)}` : linkName(link);
}
