import Denque from "denque";
import type { Counter, Histogram } from "../../kernel/instruments.js";
import type { WorkQueueView } from "../hooks/mme.js";
import { mmeMetrics } from "../metrics.js";
import type { MmeCore } from "./core.js";

export interface Job {
  readonly cost: number;
  readonly arrivedMs: number;
  /** Where to record its wait, if anywhere. */
  readonly wait?: Histogram;
  /** Called at the end of its service. */
  run(): void;
}

/** One server with a set capacity, first come first served, so overload is the same anywhere. */
export class WorkQueue implements WorkQueueView {
  readonly lengthMax: number;
  servedUnits = 0;
  busyMs = 0;
  private msPerUnit: number;
  private readonly waiting = new Denque<Job>();
  private waitingUnits = 0;
  private lengthPeak = 0;
  private service: { readonly startMs: number; readonly endMs: number } | undefined;
  private readonly busy: Counter;

  constructor(private readonly core: MmeCore) {
    const { instruments } = core.env;
    const { capacityPerSecond, queueLengthMax } = core.network.mme;
    this.msPerUnit = 1_000 / capacityPerSecond;
    this.lengthMax = queueLengthMax;
    this.busy = instruments.counter(mmeMetrics.busy);
    instruments.gauge(mmeMetrics.capacity, () => (this.msPerUnit ? 1_000 / this.msPerUnit : 0));
    instruments.gauge(mmeMetrics.queueLength, () => this.length);
    instruments.gauge(mmeMetrics.queueLengthPeak, () => this.lengthPeak);
    const limit = Number.isFinite(queueLengthMax) ? queueLengthMax : 0;
    instruments.gauge(mmeMetrics.queueLimit, () => limit);
  }

  get length(): number {
    return this.waiting.length;
  }

  get isIdle(): boolean {
    return this.service === undefined;
  }

  get waitMs(): number {
    if (this.service === undefined) return 0;
    return this.service.endMs - this.core.env.clock.nowMs + this.waitingUnits * this.msPerUnit;
  }

  /** Applies from the next job on. */
  setCapacity(perSecond: number): void {
    this.msPerUnit = 1_000 / perSecond;
  }

  /** False if the queue is full. A job that costs nothing is run at once. */
  offer(job: Job): boolean {
    if (job.cost === 0 || (this.msPerUnit === 0 && this.isIdle)) {
      job.wait?.record(this.core.env.clock.nowMs - job.arrivedMs);
      this.servedUnits += job.cost;
      job.run();
      return true;
    }
    const fits = this.isIdle || this.length < this.lengthMax;
    if (this.isIdle) this.begin(job);
    else if (fits) {
      this.waiting.push(job);
      this.waitingUnits += job.cost;
      this.lengthPeak = Math.max(this.lengthPeak, this.length);
    }
    this.announce();
    return fits;
  }

  private begin(job: Job): void {
    const { clock } = this.core.env;
    job.wait?.record(clock.nowMs - job.arrivedMs);
    this.service = { startMs: clock.nowMs, endMs: clock.nowMs + job.cost * this.msPerUnit };
    clock.at(this.service.endMs, this.finish, job);
  }

  private readonly finish = (job: Job): void => {
    const tookMs = this.service ? this.service.endMs - this.service.startMs : 0;
    this.busyMs += tookMs;
    this.busy.add(tookMs / 1_000);
    this.servedUnits += job.cost;
    this.service = undefined;
    const next = this.waiting.shift();
    this.waitingUnits = next && this.length > 0 ? this.waitingUnits - next.cost : 0;
    if (next !== undefined) this.begin(next);
    job.run();
    this.announce();
  };

  private announce(): void {
    for (const { hooks } of this.core.parts.all) hooks.onQueueChange?.();
  }
}
