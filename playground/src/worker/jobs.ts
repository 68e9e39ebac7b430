/** A worker that runs jobs. While it does, it can take no messages, so it looks at a clock and at its lease. */
import type { Death, FromJobs, ToJobs } from "./messages";
import type { Python } from "./python";

/** `WebSupervisor` of fip_lsp/host/browser/worker_main.py. */
interface Supervisor {
  start(service: string): void;
  release(): void;
  answer(request: string): boolean;
}

const SIGINT = 2;
// In milliseconds.
const SIGNAL_EVERY = 5;
const LOOK_EVERY = 30;

function post(message: FromJobs | Death): void {
  postMessage(message);
}

/** Returns what handles the page's messages. */
export function runJobs({ pyodide, memory }: Python): (message: ToJobs) => void {
  let isInterrupted = () => false;
  const { WebSupervisor } = pyodide.pyimport("fip_lsp.host.browser.worker_main");
  const supervisor: Supervisor = WebSupervisor(
    (message: string) => post({ kind: "message", message }),
    () => isInterrupted(),
  );
  pyodide.setInterruptBuffer(periodicSignal());
  post({ kind: "ready" });
  return (message) => {
    if (message.kind === "start") return supervisor.start(message.service);
    if (message.kind === "release") return supervisor.release();
    isInterrupted = watch(message.lease);
    if (supervisor.answer(message.request)) post({ kind: "answered", memory: memory.buffer.byteLength });
    else post({ kind: "died", cause: "out of memory", description: "ran out of memory" });
  };
}

/** Returns a stand-in for the shared memory in which Pyodide looks for signals. It has one every so often. */
function periodicSignal(): Uint8Array {
  let next = 0;
  const get = () => {
    const now = performance.now();
    if (now < next) return 0;
    next = now + SIGNAL_EVERY;
    return SIGINT;
  };
  return Object.defineProperty({}, 0, { get, set() {} }) as Uint8Array;
}

/** Returns a function that says whether a lease has been revoked, and that is cheap to call often. */
function watch(lease: string): () => boolean {
  let next = performance.now() + LOOK_EVERY;
  let isRevoked = false;
  return () => {
    if (!isRevoked && performance.now() > next) {
      isRevoked = !canRead(lease) && canReadBlobs();
      next = performance.now() + LOOK_EVERY;
    }
    return isRevoked;
  };
}

/** While this fails, no job is interrupted, and the server ends its worker instead. */
function canReadBlobs(): boolean {
  const url = URL.createObjectURL(new Blob());
  const isReadable = canRead(url);
  URL.revokeObjectURL(url);
  return isReadable;
}

/** Without shared memory, a synchronous request is the one way for a busy worker to learn what the page has done. */
function canRead(url: string): boolean {
  try {
    const request = new XMLHttpRequest();
    request.open("GET", url, false);
    request.send();
    return request.status === 200;
  } catch {
    return false;
  }
}
