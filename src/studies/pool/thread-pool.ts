import { availableParallelism, totalmem } from "node:os";
import { Tinypool } from "tinypool";
import { InputError } from "../../kernel/input-error.js";
import { RunError } from "../../runtime/runtime.js";
import { Interrupted, type Pool, type Task, type Work } from "./pool.js";
import { fulfil, type Reply, type WorkOrder } from "./worker.js";

const MB = 2 ** 20;
/** By default there are no more threads than can have this much each. */
const THREAD_HEAP_MB = 1_024;
/** What is left is for typed arrays, which lie outside the heaps, and for the main thread. */
const HEAP_SHARE_OF_MEMORY = 0.7;

function heapBudgetMb(): number {
  const bytes = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return (HEAP_SHARE_OF_MEMORY * bytes) / MB;
}

function defaultJobs(): number {
  return Math.max(1, Math.min(availableParallelism(), Math.floor(heapBudgetMb() / THREAD_HEAP_MB)));
}

interface Job {
  readonly work: Work<never, unknown>;
  readonly task: Task<unknown>;
  resolve(output: unknown): void;
  reject(error: Error): void;
}

/** Live runs go from light to heavy, so that a collapse cannot spoil a lighter run after it. */
function urgencyOf({ task }: Job): number {
  return task.isLive ? -task.cost : task.cost;
}

export interface PoolStatus {
  readonly finished: number;
  readonly submitted: number;
  /** Of the cost of all that was submitted, from 0 to 1. */
  readonly share: number;
  readonly running: readonly { readonly label: string; readonly share: number }[];
}

/** One run at a time on each worker thread, whose heap is bounded. */
export class ThreadPool implements Pool {
  private readonly jobs: number;
  private readonly heapMb: number;
  private readonly threads: Tinypool;
  /** The costliest is last, once sorted. */
  private waiting: Job[] = [];
  private readonly running = new Map<Job, Float32Array>();
  private readonly submitted = { runs: 0, cost: 0 };
  private readonly finished = { runs: 0, cost: 0 };
  private sorted = true;
  private stoppedBy?: Error;
  private readonly stopping = new AbortController();
  private liveRun: Promise<unknown> | undefined;
  /** Takes what a live run has to say. */
  onNotice: (text: string) => void = () => undefined;

  constructor(options: { readonly jobs?: number; readonly signal?: AbortSignal } = {}) {
    this.jobs = options.jobs ?? defaultJobs();
    this.heapMb = Math.max(128, Math.floor(heapBudgetMb() / this.jobs));
    this.threads = new Tinypool({
      filename: new URL("./worker.js", import.meta.url).href,
      minThreads: 0,
      maxThreads: this.jobs,
      idleTimeout: 60_000,
      resourceLimits: { maxOldGenerationSizeMb: this.heapMb },
    });
    this.threads.on("error", (error: Error) => this.stop(error));
    if (options.signal?.aborted) this.stop(new Interrupted());
    options.signal?.addEventListener("abort", () => this.stop(new Interrupted()), { once: true });
  }

  get status(): PoolStatus {
    let cost = this.finished.cost;
    const running = [...this.running].map(([{ task }, [share = 0]]) => {
      cost += task.cost * share;
      return { label: task.label, share };
    });
    const share = this.submitted.cost > 0 ? cost / this.submitted.cost : 0;
    return { finished: this.finished.runs, submitted: this.submitted.runs, share, running };
  }

  run<Input, Output>(work: Work<Input, Output>, task: Task<Input>): Promise<Output> {
    if (this.stoppedBy) return Promise.reject(this.stoppedBy);
    this.submitted.runs++;
    this.submitted.cost += task.cost;
    // Starting later lets all the tasks that are submitted together be sorted first.
    if (this.sorted) queueMicrotask(() => this.dispatch());
    this.sorted = false;
    return new Promise((resolve, reject) => this.waiting.push({ work, task, resolve, reject }));
  }

  /** Ends the threads, and with them any run under way. */
  async close(): Promise<void> {
    this.stop(new Interrupted());
    await this.liveRun?.catch(() => undefined);
    await this.threads.destroy();
  }

  private dispatch(): void {
    if (!this.sorted) this.waiting.reverse().sort((a, b) => urgencyOf(a) - urgencyOf(b));
    this.sorted = true;
    while (this.running.size < this.jobs) {
      const job = this.waiting.at(-1);
      const others = [...this.running.keys()];
      if (job === undefined || others.some(({ task }) => task.isLive ?? job.task.isLive)) return;
      this.waiting.pop();
      this.perform(job).catch((error: unknown) => this.stop(this.explain(error, job.task.label)));
    }
  }

  private async perform(job: Job): Promise<void> {
    const share = new Float32Array(new SharedArrayBuffer(Float32Array.BYTES_PER_ELEMENT));
    this.running.set(job, share);
    const order: WorkOrder = { moduleUrl: job.work.moduleUrl, input: job.task.input, share };
    const reply = job.task.isLive
      ? await this.performLive(job, order)
      : ((await this.threads.run(order)) as Reply);
    if ("failure" in reply) {
      const Kind = reply.failure === "input" ? InputError : RunError;
      throw new Kind(`${job.task.label}: ${reply.message}`);
    }
    this.running.delete(job);
    this.finished.runs++;
    this.finished.cost += job.task.cost;
    job.resolve(reply.output);
    this.dispatch();
  }

  private performLive({ work, task }: Job, order: WorkOrder): Promise<Reply> {
    const onNotice = (text: string): void => this.onNotice(`${task.label}: ${text}`);
    return (this.liveRun = fulfil(work, order, { signal: this.stopping.signal, onNotice }));
  }

  private explain(error: unknown, label: string): Error {
    if (error instanceof InputError || error instanceof RunError) return error;
    if ((error as NodeJS.ErrnoException | null)?.code !== "ERR_WORKER_OUT_OF_MEMORY") {
      return new Error(`${label} broke`, { cause: error });
    }
    const fix = this.jobs > 1 ? "give fewer --jobs, which leaves each more" : "make it smaller";
    return new RunError(`${label} needs more than its ${this.heapMb} MB of memory: ${fix}`);
  }

  private stop(reason: Error): void {
    this.stoppedBy ??= reason;
    this.stopping.abort();
    for (const job of [...this.running.keys(), ...this.waiting]) job.reject(this.stoppedBy);
    this.running.clear();
    this.waiting = [];
  }
}
