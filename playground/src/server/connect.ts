/** Starts the language server in a Web Worker, and replaces it when it dies. */
import { Emitter } from "../emitter";
import type { Death, FromServer, ToServer } from "../worker/messages";
import type { Connection, ServerState } from "./connection";
import { DOWNLOAD_SIZE, type Downloaded, download } from "./download";
import { JobPool } from "./job-pool";
import { keepForOfflineUse } from "./offline";
import { PythonWorker } from "./python-worker";

/** How far loading has come when each step begins. */
const PROGRESS = { starting: 0.7, importing: 0.8 };
/** So many deaths within so many milliseconds, and the server is left dead. */
const CRASH_LOOP = { deaths: 3, within: 60_000 };

export function connect(): Connection {
  return new WorkerConnection();
}

class WorkerConnection implements Connection {
  private readonly messages = new Emitter<[body: string]>();
  private readonly states = new Emitter<[ServerState]>();
  private readonly running = new Emitter<[isRunning: boolean]>();
  private state: ServerState = { kind: "loading", step: "Downloading Python", fraction: 0 };
  private isRunning = false;
  private files?: Downloaded;
  private server?: PythonWorker<ToServer, FromServer>;
  private pool?: JobPool;
  private deathTimes: number[] = [];

  constructor() {
    queueMicrotask(() => this.load()); // After the caller has added its listeners.
  }

  send(body: string): void {
    if (this.state.kind === "started") this.server?.post({ kind: "lsp", body });
  }

  onMessage(listener: (body: string) => void): void {
    this.messages.on(listener);
  }

  onState(listener: (state: ServerState) => void): void {
    this.states.on(listener);
  }

  onRunning(listener: (isRunning: boolean) => void): void {
    this.running.on(listener);
  }

  stop(): void {
    if (this.state.kind === "started") this.server?.post({ kind: "stop" });
  }

  restart(): void {
    if (this.state.kind === "loading") return;
    this.deathTimes = [];
    this.load();
  }

  private enter(state: ServerState): void {
    this.state = state;
    this.states.emit(state);
  }

  private loading(step: string, fraction: number): void {
    this.enter({ kind: "loading", step, fraction });
  }

  private async load(): Promise<void> {
    this.server?.terminate();
    this.pool?.close();
    try {
      this.files ??= await this.download();
      keepForOfflineUse(); // Only now, so that it finds the files in the browser's cache.
      this.start(this.files);
    } catch (error) {
      this.enter({ kind: "failed", reason: error instanceof Error ? error.message : String(error) });
    }
  }

  private download(): Promise<Downloaded> {
    if (typeof WebAssembly === "undefined") throw new Error("The playground needs WebAssembly, which is turned off.");
    const onProgress = (bytes: number) =>
      this.loading("Downloading Python", Math.min(1, bytes / DOWNLOAD_SIZE) * PROGRESS.starting);
    onProgress(0);
    return download(onProgress);
  }

  private start(files: Downloaded): void {
    this.loading("Starting Python", PROGRESS.starting);
    const pool = new JobPool(
      files,
      (report) => server.post(report),
      () => this.noteRunning(),
    );
    const receive = (message: FromServer) => {
      if (message.kind === "lsp") this.messages.emit(message.body);
      else if (message.kind === "importing") this.loading("Loading the language server", PROGRESS.importing);
      else if (message.kind === "snapshot") files.runtime.snapshot = message.snapshot;
      else if (message.kind === "listening") this.enter({ kind: "started" });
      else pool.obey(message);
    };
    const server = new PythonWorker<ToServer, FromServer>(files, "server", receive, (death) => this.replace(death));
    [this.server, this.pool] = [server, pool];
  }

  private replace(death: Death): void {
    const now = performance.now();
    this.deathTimes = [...this.deathTimes.filter((time) => now - time < CRASH_LOOP.within), now];
    if (this.deathTimes.length < CRASH_LOOP.deaths) {
      this.load();
    } else {
      this.pool?.close();
      this.enter({ kind: "failed", reason: explain(death, this.state.kind === "started") });
    }
  }

  private noteRunning(): void {
    const isRunning = this.pool?.isBusy ?? false;
    if (isRunning === this.isRunning) return;
    this.isRunning = isRunning;
    this.running.emit(isRunning);
  }
}

function explain({ cause, description }: Death, hadFiles: boolean): string {
  if (cause === "crashed" || !hadFiles) return `It ${description}.`;
  const fault = cause === "out of stack" ? "nested too deeply" : "too large";
  return `It keeps running ${cause}. A file may be ${fault} for a browser: change it, and try again.`;
}
