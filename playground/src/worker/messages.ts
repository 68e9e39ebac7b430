/** What the page and its workers say to each other. Requests and messages of jobs are opaque to JavaScript. */

/** What a worker starts Python from. All workers share one copy. */
export interface Runtime {
  wasm: WebAssembly.Module;
  packages: Blob;
  product: Blob;
  /** Python's memory once all is imported. The first worker makes it, and the others start from it. */
  snapshot?: Blob;
}

/** The first message to a worker. */
export interface Boot {
  role: "server" | "jobs";
  runtime: Runtime;
}

/** A worker holds this Web Lock for as long as it lives. No event tells the page if the browser ends it. */
export interface Locked {
  kind: "locked";
  lock: string;
}

/** The last message from a worker. Its cause is one of Python's `Died`. */
export interface Death {
  kind: "died";
  cause: "out of memory" | "out of stack" | "full from earlier jobs" | "crashed";
  description: string;
}

/** The most memory that a worker may use, in bytes. */
export const MAX_MEMORY = 2 ** 30;

/** What the server asks of one of its workers, each of which has a number. */
export type Order =
  | { kind: "start"; worker: number; service: string }
  | { kind: "send"; worker: number; request: string }
  | { kind: "interrupt"; worker: number }
  | { kind: "kill"; worker: number };

export type Report = { kind: "message"; worker: number; message: string } | (Death & { worker: number });

export type ToServer = { kind: "lsp"; body: string } | { kind: "stop" } | Report;

export type FromServer =
  | { kind: "importing" }
  | { kind: "snapshot"; snapshot: Blob }
  | { kind: "listening" }
  | { kind: "lsp"; body: string }
  | Order;

export type ToJobs =
  | { kind: "start"; service: string }
  | { kind: "release" }
  /** The request is interrupted once `lease`, a blob's URL, is revoked. */
  | { kind: "request"; request: string; lease: string };

/** A request is `answered` after its last message. `memory` is the worker's size by then, in bytes. */
export type FromJobs = { kind: "ready" } | { kind: "message"; message: string } | { kind: "answered"; memory: number };
