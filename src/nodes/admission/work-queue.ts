import Denque from "denque";
import type { Timer } from "../../kernel/clock.js";
import type { Counter, Histogram } from "../../kernel/instruments.js";
import type { NodeEnv } from "../../kernel/node.js";
import type { WorkQueueView } from "../hooks/mme.js";
import { mmeMetrics } from "../metrics.js";
import type { MmeSettings } from "../settings.js";

export interface Job {
  readonly cost: number;
  readonly arrivedMs: number;
  /** Where to record its wait, if anywhere. */
  readonly wait?: Histogram;
  /** Called at the end of its service. */
  run(): void;
}

interface Service {
  readonly job: Job;
  /** The work that was left at `sinceMs`. */
  readonly units: number;
  readonly sinceMs: number;
  readonly end: Timer;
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
  private service: Service | undefined;
  private readonly busy: Counter;

  /** `onChange` follows each job that has joined or left the queue, or found it full. */
  constructor(
    private readonly env: Pick<NodeEnv, "clock" | "instruments">,
    {
      capacityPerSecond,
      queueLengthMax,
    }: Pick<MmeSettings, "capacityPerSecond" | "queueLengthMax">,
    private readonly onChange: () => void,
  ) {
    const { instruments } = env;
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
    return this.service.end.dueMs - this.env.clock.nowMs + this.waitingUnits * this.msPerUnit;
  }

  /** Applies at once, to what is left of the job in service too. */
  setCapacity(perSecond: number): void {
    const { service, msPerUnit } = this;
    this.msPerUnit = 1_000 / perSecond;
    if (service === undefined || msPerUnit === 0) return;
    service.end.cancel();
    const doneUnits = this.countBusy(service) / msPerUnit;
    this.serve(service.job, Math.max(0, service.units - doneUnits));
  }

  /** False if the queue is full. A job that costs nothing is run at once. */
  offer(job: Job): boolean {
    if (job.cost === 0 || (this.msPerUnit === 0 && this.isIdle)) {
      job.wait?.record(this.env.clock.nowMs - job.arrivedMs);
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
    this.onChange();
    return fits;
  }

  private begin(job: Job): void {
    job.wait?.record(this.env.clock.nowMs - job.arrivedMs);
    this.serve(job, job.cost);
  }

  private serve(job: Job, units: number): void {
    const { clock } = this.env;
    const end = clock.after(units && units * this.msPerUnit, this.finish, job);
    this.service = { job, units, sinceMs: clock.nowMs, end };
  }

  private countBusy({ sinceMs }: Service): number {
    const tookMs = this.env.clock.nowMs - sinceMs;
    this.busyMs += tookMs;
    this.busy.add(tookMs / 1_000);
    return tookMs;
  }

  private readonly finish = (job: Job): void => {
    if (this.service !== undefined) this.countBusy(this.service);
    this.servedUnits += job.cost;
    this.service = undefined;
    const next = this.waiting.shift();
    this.waitingUnits = next && this.length > 0 ? this.waitingUnits - next.cost : 0;
    if (next !== undefined) this.begin(next);
    job.run();
    this.onChange();
  };
}
