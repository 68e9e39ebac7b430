/** A Web Worker that runs Python, as the page sees it. */
import type { Boot, Death, Locked } from "../worker/messages";
import type { Downloaded } from "./download";

const ENDED: Death = { kind: "died", cause: "crashed", description: "was ended by the browser" };

export class PythonWorker<To, From extends { kind: string }> {
  private readonly worker: Worker;

  /** `onDeath` is called at most once, and not after `terminate`. */
  constructor(
    files: Downloaded,
    role: Boot["role"],
    onMessage: (message: From) => void,
    onDeath: (death: Death) => void,
  ) {
    const die = (death: Death) => {
      this.terminate();
      onDeath(death);
    };
    this.worker = new Worker(files.script, { name: role });
    this.worker.onmessage = ({ data }) => {
      if (data.kind === "died") die(data);
      else if (data.kind === "locked") this.awaitRelease(data, () => die(ENDED));
      else onMessage(data);
    };
    this.worker.onerror = (event) => {
      event.preventDefault();
      die({ kind: "died", cause: "crashed", description: `failed: ${event.message ?? "it could not be started"}` });
    };
    this.worker.postMessage({ role, runtime: files.runtime } satisfies Boot);
  }

  post(message: To): void {
    this.worker.postMessage(message);
  }

  private awaitRelease({ lock }: Locked, onRelease: () => void): void {
    void navigator.locks.request(lock, () => {
      if (this.worker.onmessage) onRelease();
    });
  }

  terminate(): void {
    this.worker.onmessage = this.worker.onerror = null;
    this.worker.terminate();
  }
}
