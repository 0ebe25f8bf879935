import { type Answer, failure, type Job, LIMITS } from "./messages.js";

// How long a job may go on once a newer one waits. Most end sooner, and a new worker costs about this much.
const PATIENCE_MS = 200;
// The engine keeps to its own limit. This is for whatever that misses.
const LAST_RESORT_MS = 3 * LIMITS.timeout * 1000;

interface Request {
  job: Job;
  settle(answer: Answer | undefined): void;
}

/** Does one job at a time in a worker, and cares only for the newest. */
export class Evaluator {
  private worker?: Worker;
  private running?: Request;
  private waiting?: Request;
  private timer?: number;

  constructor(private readonly module: WebAssembly.Module) {}

  /** Gives nothing if a newer job has come first. */
  run(job: Job): Promise<Answer | undefined> {
    return new Promise((settle) => {
      if (this.running && !this.waiting) this.giveUpAfter(PATIENCE_MS);
      this.running?.settle(undefined);
      this.waiting?.settle(undefined);
      this.waiting = { job, settle };
      if (!this.running) this.startNext();
    });
  }

  private startNext(): void {
    this.running = this.waiting;
    this.waiting = undefined;
    if (!this.running) return;
    (this.worker ??= this.startWorker()).postMessage(this.running.job);
    this.giveUpAfter(LAST_RESORT_MS);
  }

  private startWorker(): Worker {
    const worker = new Worker("worker.js", { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Answer>) => this.finish(data);
    worker.onerror = () => this.abandon("the worker that evaluates has failed");
    worker.postMessage(this.module);
    return worker;
  }

  private giveUpAfter(milliseconds: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.abandon("the document takes too long, and was stopped"), milliseconds);
  }

  private abandon(reason: string): void {
    if (this.worker) this.worker.onmessage = this.worker.onerror = null;
    this.worker?.terminate();
    this.worker = undefined;
    this.finish(failure(reason));
  }

  private finish(answer: Answer): void {
    clearTimeout(this.timer);
    this.running?.settle(answer);
    this.startNext();
  }
}
