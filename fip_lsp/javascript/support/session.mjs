// Runs the items of a built module on a thread of Node.js, for a deep stack and a cap on memory.

/**
 * @typedef {{ item: number, limit: number, opensFolds: boolean }} Request
 * @typedef {import("./printing.mjs").Shown | import("./failures.mjs").Fault | { crash: string }} Outcome
 */

/** A module whose URL ends in this answers the requests of a `Session`. */
export const ON_THREAD = "#fip-thread";

const STACK_MIB = 400; // About three million calls.
const YOUNG_MIB = 96; // Each collection of young objects scans the whole stack, so they had better be few.
const WATCH_MS = 20; // Between two looks at the memory in use.

/**
 * Loads a module of Node.js, in a way that bundlers for the browser leave alone.
 * @param {string} name
 */
export function nodeModule(name) {
  return import(/* webpackIgnore: true */ /* @vite-ignore */ `node:${name}`);
}

export class Session {
  /** @type {import("node:worker_threads").Worker | undefined} */
  thread;

  /** @param {string} url @param {number} memoryMib @param {(message: string) => void} onTrace */
  constructor(url, memoryMib, onTrace) {
    this.url = url;
    this.memoryMib = memoryMib;
    this.onTrace = onTrace;
  }

  /**
   * Evaluates one item. If earlier items may have filled the memory, it gets a second try without them.
   * @param {Request} request @returns {Promise<Outcome>}
   */
  async evaluate(request) {
    const wasUsed = this.thread !== undefined;
    const outcome = await this.ask(request);
    return wasUsed && "limit" in outcome && this.thread === undefined ? this.ask(request) : outcome;
  }

  /** @param {Request} request @returns {Promise<Outcome>} */
  async ask(request) {
    const thread = this.thread ?? (await this.start());
    this.thread = thread;
    /** @type {Outcome} */
    const full = { limit: "worker memory", maximum: this.memoryMib };
    /** @type {NodeJS.Timeout | undefined} */
    let watch;
    /** @type {Promise<Outcome>} */
    const outcome = new Promise((resolve) => {
      thread.removeAllListeners("message").on("message", (message) => {
        if ("trace" in message) this.onTrace(message.trace);
        else resolve(message);
      });
      thread.removeAllListeners("error").on("error", (error) => {
        this.thread = undefined;
        const isFull = "code" in error && error.code === "ERR_WORKER_OUT_OF_MEMORY";
        resolve(isFull ? full : { crash: String(error) });
      });
      watch = setInterval(() => {
        if (!this.isOverCap()) return;
        clearInterval(watch);
        this.thread = undefined;
        thread.removeAllListeners("message");
        thread.terminate().then(() => resolve(full));
      }, WATCH_MS);
      thread.postMessage(request);
    });
    return outcome.finally(() => clearInterval(watch));
  }

  /** V8 caps only its heap, and the code points of a string may lie outside that. */
  isOverCap() {
    return process.memoryUsage.rss() / 2 ** 20 > this.memoryMib + STACK_MIB + YOUNG_MIB;
  }

  async start() {
    /** @type {typeof import("node:worker_threads")} */
    const { Worker } = await nodeModule("worker_threads");
    const resourceLimits = {
      stackSizeMb: STACK_MIB,
      maxYoungGenerationSizeMb: YOUNG_MIB,
      maxOldGenerationSizeMb: this.memoryMib,
    };
    // Given a file's URL, `Worker` would drop the fragment.
    const script = `import(require("node:worker_threads").workerData);`;
    return new Worker(script, { eval: true, workerData: this.url + ON_THREAD, resourceLimits });
  }
}
