// A job's server-sent events. `EventSource` cannot send a key in a header, so this reads them with fetch.

import { backOff, hasEnded, Problem, reaching, send } from "./api.js";

// The service pings an idle stream, so a longer silence means that the connection is dead.
const SILENCE_MS = 45_000;

/** Call `onEvent(kind, data)` once for each event until the job has ended, through any dropped connection. */
export async function followJob(id, { onEvent, onConnection, signal }) {
  /** @type {Record<string, string>} */
  const headers = {};
  for (let failures = 0; ; failures++) {
    try {
      const response = await send(`jobs/${id}/events`, { headers, signal, cache: "no-store" });
      onConnection(true);
      // A service that shuts down also closes its streams in good order, so a close alone ends nothing.
      if (response.status === 204) return;
      for await (const event of eventsOf(response)) {
        failures = 0;
        if (event.id) headers["Last-Event-ID"] = event.id;
        const data = JSON.parse(event.data);
        onEvent(event.event, data);
        if (event.event === "result") return;
        if (event.event === "status" && hasEnded(data) && !data.has_result) return;
      }
    } catch (error) {
      if (!error.passing) throw error;
      onConnection(false);
    }
    await backOff(failures, signal);
  }
}

async function* eventsOf(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  let fields = {};
  while (true) {
    const { done, value } = await readOrTimeOut(reader);
    if (done) return;
    const lines = (unfinished + value).split(/\r?\n/);
    unfinished = lines.pop();
    for (const line of lines) {
      const [, name, text] = line.match(/^([^:]*):? ?(.*)$/s);
      if (name) fields[name] = name === "data" ? (fields.data ?? "") + text : text;
      if (line) continue;
      if (fields.data) yield fields;
      fields = {};
    }
  }
}

function readOrTimeOut(reader) {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      reject(new Problem(0, { detail: "The connection went silent" }));
      reader.cancel().catch(() => {});
    }, SILENCE_MS);
    reaching(reader.read())
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}
