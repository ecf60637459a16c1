// The service's public HTTP API. Addresses are relative, so the page also works under a path prefix.

import { saveFile } from "./dom.js";
import { askForKey, storedKey } from "./key.js";

/** A refusal, as RFC 9457 gives it, or with status 0, no answer at all. */
export class Problem extends Error {
  /**
   * @param {number} status
   * @param {{ detail?: string, title?: string, errors?: any[], found?: any[] }} body
   */
  constructor(status, { detail, title, errors = [], found }) {
    super(detail ?? title ?? `The service answered with status ${status}`);
    this.status = status;
    this.errors = errors;
    this.found = found;
  }

  /** Whether the same request may well succeed a little later. */
  get passing() {
    return [0, 502, 503, 504].includes(this.status);
  }
}

/**
 * The response, once it is a success. Asks for a key if the service wants one.
 * @param {string} path
 * @param {RequestInit & { json?: any, query?: object }} [request]
 */
export async function send(path, { json, query, headers = {}, ...options } = {}) {
  const pairs = Object.entries(query ?? {}).flatMap(([name, given]) =>
    [given]
      .flat()
      .filter(Boolean)
      .map((value) => [name, value]),
  );
  const search = pairs.length ? `?${new URLSearchParams(pairs)}` : "";
  if (json !== undefined) {
    Object.assign(options, { method: options.method ?? "POST", body: JSON.stringify(json) });
    headers = { ...headers, "Content-Type": "application/json" };
  }
  while (true) {
    const key = storedKey();
    const authorised = key ? { ...headers, Authorization: `Bearer ${key}` } : headers;
    const response = await reaching(fetch(`v1/${path}${search}`, { ...options, headers: authorised }));
    if (response.ok) return response;
    const problem = new Problem(response.status, await response.json().catch(() => ({})));
    if (response.status !== 401 || !(await askForKey(key))) throw problem;
  }
}

export async function call(path, options) {
  const response = await send(path, options);
  return parseJson(await reaching(response.text()));
}

/** Like `call`, but waits out a dropped connection or a restart, until `options.signal` aborts. */
export async function callPatiently(path, options) {
  for (let failures = 0; ; failures++) {
    try {
      return await call(path, options);
    } catch (error) {
      if (!error.passing) throw error;
      options.onRetry?.();
      await backOff(failures, options.signal);
    }
  }
}

/** Turn the browser's network errors into a `Problem`. */
export async function reaching(promise) {
  try {
    return await promise;
  } catch (error) {
    if (error.name === "AbortError") throw error;
    throw new Problem(0, {
      detail: "The service cannot be reached. Check that it is running, then try again",
    });
  }
}

export async function backOff(failures, signal) {
  await pause(Math.min(250 * 2 ** failures, 4000), signal);
}

export async function pause(milliseconds, signal) {
  await new Promise((resolve) => setTimeout(resolve, milliseconds));
  signal?.throwIfAborted();
}

const LONG_INTEGER = /[:,[]\s*-?\d{16,}\s*[,\]}]/;

/** An integer past 2^53, such as a long id, keeps its digits when it is shown or sent back. */
function parseJson(text) {
  // Not every browser has it yet, so the standard types leave it out.
  const { rawJSON } = /** @type {any} */ (JSON);
  if (!rawJSON || !LONG_INTEGER.test(text)) return JSON.parse(text);
  return JSON.parse(text, (_, value, { source }) => {
    if (Number.isSafeInteger(value) || !/^-?\d+$/.test(source)) return value;
    return { valueOf: () => value, toString: () => source, toJSON: () => rawJSON(source) };
  });
}

/** Every row under `key` of a route that answers in pages. `onPage` gets the rows so far, and the page. */
export async function allPages(path, key, { query, onPage = null, ...options }) {
  const rows = [];
  let cursor;
  do {
    const page = await callPatiently(path, { ...options, query: { ...query, cursor } });
    rows.push(...page[key]);
    onPage?.(rows, page);
    cursor = page.next_cursor;
  } while (cursor);
  return rows;
}

/** Fetched rather than linked, because a link could carry the key only in its address. */
export async function download(path, query, name) {
  const response = await send(path, { query });
  saveFile(await reaching(response.blob()), name);
}

export function hasEnded(job) {
  return job.status !== "queued" && job.status !== "running";
}
