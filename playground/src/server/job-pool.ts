/** Runs the server's workers. When the server kills one, its Python is kept for the next. */
import type { Death, FromJobs, Order, Report, ToJobs } from "../worker/messages";
import type { Downloaded } from "./download";
import { PythonWorker } from "./python-worker";

/** The Pythons that are kept running: one for the lenses, and one for the commands. */
const KEPT = 2;
/** A Python never gives memory back, so one that has grown past this many bytes is ended after its request. */
const MAX_KEPT_MEMORY = 256 * 2 ** 20;
/** Milliseconds that the job of a killed worker has to stop, before its Python is ended. */
const GRACE = 1000;

/** A death that is no fault of the owner's jobs, which the server then runs in another worker. */
const USED_UP: Death = { kind: "died", cause: "full from earlier jobs", description: "" };

/** One Python. */
interface Instance {
  worker: PythonWorker<ToJobs, FromJobs>;
  /** Whether its Python has started. Until then, its requests wait. */
  isReady: boolean;
  /** The server's number for it, unless the server has killed it. */
  owner?: number;
  /** The owner's requests that are not yet answered. */
  unanswered: number;
  /** Those of earlier owners, which come first and are being interrupted. */
  abandoned: number;
  /** The URL that is revoked to interrupt the unanswered requests. */
  lease?: string;
  /** Ends it if it fails to stop. */
  timer?: number;
}

export class JobPool {
  private readonly instances = new Set<Instance>();

  /** `onChange` is called whenever `isBusy` may have changed. */
  constructor(
    private readonly files: Downloaded,
    private readonly report: (report: Report) => void,
    private readonly onChange: () => void,
  ) {}

  get isBusy(): boolean {
    return [...this.instances].some((each) => each.unanswered > 0);
  }

  obey(order: Order): void {
    const instance = [...this.instances].find((each) => each.owner === order.worker);
    if (order.kind === "start") this.start(order.worker, order.service);
    else if (!instance)
      return; // It has died, which the server is about to hear.
    else if (order.kind === "send") this.send(instance, order.request);
    else if (order.kind === "interrupt") interrupt(instance);
    else this.release(instance);
    this.onChange();
  }

  close(): void {
    for (const instance of this.instances) this.end(instance);
    this.onChange();
  }

  /** Returns those without an owner, the idle ones first. One that is stopping is still ready before a new one. */
  private spares(): Instance[] {
    return [...this.instances].filter((each) => each.owner === undefined).sort((a, b) => a.abandoned - b.abandoned);
  }

  private start(owner: number, service: string): void {
    const instance = this.spares()[0] ?? this.create();
    instance.owner = owner;
    instance.worker.post({ kind: "start", service });
  }

  private create(): Instance {
    const worker = new PythonWorker<ToJobs, FromJobs>(
      this.files,
      "jobs",
      (message) => this.receive(instance, message),
      (death) => this.endAndReport(instance, death),
    );
    const instance: Instance = { worker, isReady: false, unanswered: 0, abandoned: 0 };
    this.instances.add(instance);
    return instance;
  }

  private send(instance: Instance, request: string): void {
    instance.unanswered++;
    instance.lease ??= URL.createObjectURL(new Blob());
    instance.worker.post({ kind: "request", request, lease: instance.lease });
  }

  private release(instance: Instance): void {
    instance.owner = undefined;
    instance.abandoned += instance.unanswered;
    instance.unanswered = 0;
    interrupt(instance);
    instance.worker.post({ kind: "release" });
    this.updateTimer(instance);
    for (const spare of this.spares().reverse()) if (this.instances.size > KEPT) this.end(spare);
  }

  private receive(instance: Instance, message: FromJobs): void {
    const { owner, abandoned } = instance;
    if (message.kind === "message") {
      if (owner !== undefined && abandoned === 0) this.report({ ...message, worker: owner });
      return;
    }
    if (message.kind === "ready") instance.isReady = true;
    else if (abandoned > 0) instance.abandoned--;
    else instance.unanswered--;
    this.updateTimer(instance);
    if (message.kind === "answered" && message.memory > MAX_KEPT_MEMORY) this.replace(instance);
    this.onChange();
  }

  /** Has the timer run for as long as Python is at work on abandoned requests. */
  private updateTimer(instance: Instance): void {
    if (instance.isReady && instance.abandoned > 0) {
      instance.timer ??= setTimeout(() => this.replace(instance), GRACE);
    } else {
      clearTimeout(instance.timer);
      instance.timer = undefined;
    }
  }

  /** Ends a Python that is too large or fails to stop, and starts another ahead of need. */
  private replace(instance: Instance): void {
    this.endAndReport(instance, USED_UP);
    if (this.instances.size < KEPT) this.create();
  }

  private endAndReport(instance: Instance, death: Death): void {
    this.end(instance);
    const { owner, abandoned } = instance;
    if (owner !== undefined) this.report({ ...(abandoned > 0 ? USED_UP : death), worker: owner });
    this.onChange();
  }

  private end(instance: Instance): void {
    clearTimeout(instance.timer);
    interrupt(instance);
    instance.worker.terminate();
    this.instances.delete(instance);
  }
}

function interrupt(instance: Instance): void {
  if (instance.lease) URL.revokeObjectURL(instance.lease);
  instance.lease = undefined;
}
