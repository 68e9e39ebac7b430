/** Runs the server's workers. When the server kills one, its Python is kept for the next. */
import type { Death, FromJobs, Order, Report, ToJobs } from "../worker/messages";
import type { Downloaded } from "./download";
import { PythonWorker } from "./python-worker";

const MAX_SPARES = 1;
/** A Python never gives memory back, so one that has grown past this many bytes is ended once it is idle. */
const MAX_IDLE_MEMORY = 256 * 2 ** 20;
/** Milliseconds that the job of a killed worker has to stop, before its Python is ended. */
const GRACE = 500;

/** One Python. */
interface Instance {
  worker: PythonWorker<ToJobs, FromJobs>;
  /** The server's number for it, unless the server has killed it. */
  owner?: number;
  unanswered: number;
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
    return [...this.instances].some((each) => each.owner !== undefined && each.unanswered > 0);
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

  private spares(): Instance[] {
    return [...this.instances].filter((each) => each.owner === undefined && each.unanswered === 0);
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
      (death) => this.bury(instance, death),
    );
    const instance: Instance = { worker, unanswered: 0 };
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
    if (instance.unanswered > 0) {
      interrupt(instance);
      instance.timer = setTimeout(() => this.end(instance), GRACE);
    }
    this.endExtraSpares();
  }

  private receive(instance: Instance, message: FromJobs): void {
    if (message.kind === "message") {
      if (instance.owner !== undefined) this.report({ ...message, worker: instance.owner });
    } else if (--instance.unanswered === 0) {
      clearTimeout(instance.timer);
      if (message.memory > MAX_IDLE_MEMORY) this.bury(instance, FULL);
      this.endExtraSpares();
      this.onChange();
    }
  }

  private endExtraSpares(): void {
    for (const spare of this.spares().slice(MAX_SPARES)) this.end(spare);
  }

  private bury(instance: Instance, death: Death): void {
    this.end(instance);
    if (instance.owner !== undefined) this.report({ ...death, worker: instance.owner });
    this.onChange();
  }

  private end(instance: Instance): void {
    clearTimeout(instance.timer);
    interrupt(instance);
    instance.worker.terminate();
    this.instances.delete(instance);
  }
}

const FULL: Death = { kind: "died", cause: "full from earlier jobs", description: "" };

function interrupt(instance: Instance): void {
  if (instance.lease) URL.revokeObjectURL(instance.lease);
  instance.lease = undefined;
}
