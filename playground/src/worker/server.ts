/** The worker that runs the language server. */
import type { PyodideInterface } from "pyodide";
import { type FromServer, MAX_MEMORY, type ToServer } from "./messages";

/** `BrowserServer` of fip_lsp/server/browser.py. */
interface Server {
  step(): number | undefined;
  from_editor(body: string): void;
  from_worker(worker: number, message: string): void;
  worker_died(worker: number, cause: string, description: string, maxMemory: number): void;
  stop_programs(): void;
}

// The server runs an event loop of its own, in place of the one that Pyodide has set going.
const IMPORTS = `
import asyncio
asyncio._set_running_loop(None)
from fip_lsp.host import gc_policy
with gc_policy.collecting(gc_policy.BATCH):
    import precompiled
    precompiled.import_types()
    import fip_lsp.host.browser.worker_main, fip_lsp.server.browser
    fip_lsp.server.browser.prepare()
`;

function post(message: FromServer): void {
  postMessage(message);
}

/** Imports all that any worker needs, and gives the page a snapshot from which they can start. */
export function makeSnapshot(pyodide: PyodideInterface): void {
  post({ kind: "importing" });
  pyodide.runPython(IMPORTS);
  post({ kind: "snapshot", snapshot: new Blob([pyodide.makeMemorySnapshot() as Uint8Array<ArrayBuffer>]) });
}

/** Starts the server, and returns what handles the page's messages. */
export function serve(pyodide: PyodideInterface): (message: ToServer) => void {
  const page = {
    start: (worker: number, service: string) => post({ kind: "start", worker, service }),
    send: (worker: number, request: string) => post({ kind: "send", worker, request }),
    interrupt: (worker: number) => post({ kind: "interrupt", worker }),
    kill: (worker: number) => post({ kind: "kill", worker }),
  };
  const { BrowserServer } = pyodide.pyimport("fip_lsp.server.browser");
  const server: Server = BrowserServer(page, (body: string) => post({ kind: "lsp", body }));
  const stepSoon = stepper(server);
  post({ kind: "listening" });
  return (message) => {
    if (message.kind === "lsp") server.from_editor(message.body);
    else if (message.kind === "message") server.from_worker(message.worker, message.message);
    else if (message.kind === "died")
      server.worker_died(message.worker, message.cause, message.description, MAX_MEMORY);
    else server.stop_programs();
    stepSoon();
  };
}

/** Steps the server whenever it has work. Returns a function that has it step after the messages that have come. */
function stepper(server: Server): () => void {
  const channel = new MessageChannel(); // Unlike a timer, it has no least delay.
  let timer: number | undefined;
  let isDue = false;
  const stepSoon = () => {
    if (!isDue) channel.port2.postMessage(null);
    isDue = true;
  };
  channel.port1.onmessage = () => {
    isDue = false;
    clearTimeout(timer);
    const seconds = server.step();
    if (seconds === 0) stepSoon();
    else if (seconds) timer = setTimeout(stepSoon, Math.ceil(seconds * 1000));
  };
  return stepSoon;
}
