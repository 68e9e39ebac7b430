/** The script of every worker that runs Python. Its first message says which kind it is. */
import { runJobs } from "./jobs";
import type { Boot, Death, Locked } from "./messages";
import { startPython } from "./python";
import { makeSnapshot, serve } from "./server";

/** Reports an error. None leaves Python fit for use, so the page ends this worker. */
function die(error: unknown): void {
  const text = String(error).trim();
  const isOverflow = /call stack size|too much recursion/i.test(text); // Chromium and Safari; Firefox.
  const cause = isOverflow ? "out of stack" : /MemoryError|out of memory/i.test(text) ? "out of memory" : "crashed";
  const death: Death = { kind: "died", cause, description: `failed: ${text.slice(text.lastIndexOf("\n") + 1)}` };
  self.onmessage = null;
  postMessage(death);
}

/** Over plain HTTP from another machine there are no locks, and the worker does without. */
async function holdLock(): Promise<void> {
  const lock = crypto.randomUUID();
  await navigator.locks.request(lock, () => {
    postMessage({ kind: "locked", lock } satisfies Locked);
    return new Promise(() => {});
  });
}

async function boot({ role, runtime }: Boot): Promise<void> {
  const early: MessageEvent[] = [];
  self.onmessage = (event) => early.push(event);
  holdLock().catch(() => {});
  const python = await startPython(runtime);
  if (!runtime.snapshot) makeSnapshot(python.pyodide);
  const handle = role === "server" ? serve(python.pyodide) : runJobs(python);
  self.onmessage = ({ data }) => handle(data);
  for (const { data } of early) handle(data);
}

addEventListener("error", (event) => {
  event.preventDefault();
  die(event.error ?? event.message);
});
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  die(event.reason);
});
self.onmessage = ({ data }) => boot(data);
