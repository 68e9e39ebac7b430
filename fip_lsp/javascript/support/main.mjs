// What a built module does when it is loaded: it runs its expressions if it is the program, and else nothing.
import { MAX_MEMORY_MIB, MAX_VALUE_LENGTH } from "./constants.mjs";
import { faultOf } from "./failures.mjs";
import { wordFault } from "./messages.mjs";
import { show } from "./printing.mjs";
import { nodeModule, ON_THREAD, Session } from "./session.mjs";
import { force } from "./thunks.mjs";
import { traceToConsole, tracing } from "./tracing.mjs";

/**
 * @import { Descriptor } from "./descriptors.mjs"
 * @import { Outcome, Request } from "./session.mjs"
 * @import { Thunk } from "./thunks.mjs"
 * @typedef {{ thunk: Thunk, type: Descriptor, place: number }} Item
 */

const CLOSED_PIPE = 141; // The status that a shell gives a program that SIGPIPE has ended.

/** @param {string} url The module's own. @param {Item[]} items @param {string[]} places */
export async function start(url, items, places) {
  if (url?.endsWith(ON_THREAD)) await answerRequests(items);
  else if (await isProgram(url)) await printValues(url, items, places);
}

/** @param {string} url */
async function isProgram(url) {
  const script = globalThis.process?.argv?.[1];
  if (!script || !url?.startsWith("file:")) return false;
  const modules = await Promise.all(["fs", "url", "worker_threads"].map(nodeModule));
  const [{ realpathSync }, { pathToFileURL }, { isMainThread }] = modules;
  try {
    return isMainThread && pathToFileURL(realpathSync(script)).href === url;
  } catch {
    return false;
  }
}

/** @param {Item[]} items */
async function answerRequests(items) {
  const { parentPort } = await nodeModule("worker_threads");
  tracing.write = (trace) => parentPort.postMessage({ trace });
  parentPort.on("message", (/** @type {Request} */ { item, limit, opensFolds }) => {
    const { thunk, type } = /** @type {Item} */ (items[item]);
    tracing.count = 0;
    try {
      parentPort.postMessage(show(force(thunk), type, limit, opensFolds));
    } catch (error) {
      parentPort.postMessage(faultOf(error));
    }
  });
}

/** @param {string} url @param {Item[]} items @param {string[]} places */
async function printValues(url, items, places) {
  process.stdout.on("error", () => process.exit(CLOSED_PIPE));
  const session = new Session(url, MAX_MEMORY_MIB, traceToConsole);
  for (const [item, { place }] of items.entries()) {
    report(await session.evaluate({ item, limit: MAX_VALUE_LENGTH, opensFolds: true }), place, places);
  }
  session.thread?.unref();
}

/** @param {Outcome} outcome @param {number} place The item's. @param {string[]} places */
function report(outcome, place, places) {
  if ("text" in outcome) {
    process.stdout.write(`${outcome.text}\n`);
    if (outcome.cut) {
      const length = MAX_VALUE_LENGTH.toLocaleString("en-US");
      console.error(`warning: the value at ${places[place]} is cut at ${length} characters`);
    }
    return;
  }
  const code = "crash" in outcome ? "internal-error" : "limit" in outcome ? "evaluation-limit" : "runtime-error";
  const message = "crash" in outcome ? outcome.crash : wordFault(outcome);
  console.error(`error[${code}]: ${message}\n  ┌─ ${places["place" in outcome ? outcome.place : place]}\n`);
  process.exitCode = 1;
}
