// Everything known about one job, kept up to date. It fires an event named for each part that changes.

import { callPatiently, hasEnded, pause } from "../api.js";
import { followJob } from "../events.js";
import { designOf, readNetwork } from "../network/network.js";

const LEAST_PAUSE_MS = 300;
const QUEUE_POLL_MS = 1000;
// Pricing a large design takes the service a while, so rest this many times as long between requests.
const REST_FACTOR = 4;

export class WatchedJob extends EventTarget {
  job = null;
  connected = true;
  history = [];
  instance = null;
  /** The `measures` that its figures are written in, and the `variables` that a what-if can change. */
  terms = null;
  network = null;
  /** The result, or until there is one, the best design so far in the same form. */
  best = null;
  /** The rows of `best`, by link of the network. */
  design = null;
  final = false;
  /** The answer in brief, once the job has ended with a design. */
  summary = null;
  #stale = false;
  #fetching = false;

  constructor(id, signal) {
    super();
    this.id = id;
    this.signal = signal;
  }

  on(parts, listener) {
    for (const part of parts) this.addEventListener(part, listener);
  }

  call(path, options) {
    const onRetry = () => this.#setConnected(false);
    const answer = callPatiently(`jobs/${this.id}${path}`, { signal: this.signal, onRetry, ...options });
    return answer.finally(() => this.#setConnected(true));
  }

  /** Resolves when the job has ended and all of it is here. */
  async watch() {
    const job = await this.call("");
    this.terms = await this.call("/terms");
    this.#setJob(job);
    this.#followQueue().catch(() => {}); // Whatever stops it also ends the stream, which reports it.
    const onEvent = (kind, data) => this.#receive(kind, data);
    const onConnection = (connected) => this.#setConnected(connected);
    await Promise.all([
      this.#loadNetwork(),
      followJob(this.id, { onEvent, onConnection, signal: this.signal }),
    ]);
    if (!this.final && this.job.progress?.upper_bound == null) return;
    this.summary = await this.call("/summary").catch((error) =>
      error.status === 409 ? null : Promise.reject(error),
    );
    this.#changed("summary");
  }

  async amend(json) {
    this.#setJob(await this.call("", { method: "PATCH", json }));
  }

  async stop() {
    this.#setJob(await this.call("/cancel", { method: "POST" }));
  }

  /** No event says that the jobs ahead of it have started. */
  async #followQueue() {
    while (this.job.status === "queued") {
      await pause(QUEUE_POLL_MS, this.signal);
      if (this.job.status !== "queued") return;
      const { queue_position } = await this.call("");
      const hasMoved = this.job.status === "queued" && queue_position !== this.job.queue_position;
      if (hasMoved) this.#setJob({ ...this.job, queue_position });
    }
  }

  #receive(kind, data) {
    // An event has the job as it then was, and it may since have been renamed, kept or moved up.
    if (kind === "status" && !hasEnded(this.job)) {
      const { name, keep, queue_position } = this.job;
      this.#setJob({ ...data, name, keep, queue_position: data.status === "queued" ? queue_position : null });
    }
    if (kind === "design") this.#refreshIncumbent();
    if (kind === "progress") {
      this.history.push(data);
      this.#changed("progress");
    }
    if (kind === "result" && data) {
      this.final = true;
      this.#setBest(data);
    }
  }

  /** Answers may cross on their way, and an ended job never starts again. */
  #setJob(job) {
    if (this.job && hasEnded(this.job) && !hasEnded(job)) return;
    this.job = job;
    this.#changed("job");
  }

  #setConnected(connected) {
    if (connected === this.connected) return;
    this.connected = connected;
    this.#changed("connection");
  }

  async #loadNetwork() {
    this.instance = await this.call("/instance");
    this.network = await readNetwork(this.instance, this.signal, this.terms.measures);
    this.#changed("network");
    if (this.best) this.#setBest(this.best);
  }

  #setBest(best) {
    this.best = best;
    if (this.network) this.design = designOf(this.network, best);
    this.#changed("design");
  }

  /** A design event has no flows, so fetch the incumbent, one request at a time. */
  async #refreshIncumbent() {
    this.#stale = true;
    if (this.#fetching || this.job.status === "succeeded") return;
    this.#fetching = true;
    try {
      while (this.#stale && !this.final) {
        this.#stale = false;
        const started = performance.now();
        const incumbent = await this.call("/incumbent");
        if (!this.final) this.#setBest(incumbent);
        await pause(Math.max(LEAST_PAUSE_MS, REST_FACTOR * (performance.now() - started)), this.signal);
      }
    } catch (error) {
      // A refusal here, such as for a deleted job, also ends the stream, which reports it.
      if (!error.status && error.name !== "AbortError") throw error;
    } finally {
      this.#fetching = false;
    }
  }

  #changed(part) {
    this.dispatchEvent(new Event(part));
  }
}
