import type { Timer } from "../../kernel/clock.js";
import type { Counter, Metric } from "../../kernel/instruments.js";
import type { NodeEnv } from "../../kernel/node.js";
import type { WorkQueueView } from "../hooks/mme.js";
import { type QueueSettings, UNLIMITED_QUEUE_LENGTH } from "../settings.js";
import { type Job, WaitingLine } from "./waiting-line.js";

type QueueMetric = "busy" | "capacity" | "queueLength" | "queueLengthPeak" | "queueLimit";
export type QueueMetrics = Readonly<Record<QueueMetric, Metric> & { stale?: Metric }>;

interface Service {
  readonly job: Job;
  /** The work that was left at `sinceMs`. */
  readonly units: number;
  readonly sinceMs: number;
  readonly end: Timer;
}

/** One server with a set capacity, so that overload is the same on any machine. */
export class WorkQueue implements WorkQueueView {
  readonly lengthMax: number;
  servedUnits = 0;
  busyMs = 0;
  private msPerUnit: number;
  private readonly staleAfterMs: number;
  private readonly waiting: WaitingLine;
  private lengthPeak = 0;
  private service: Service | undefined;
  private readonly busy: Counter;
  private readonly stale: Counter | undefined;

  /** `onChange` follows each job that has joined or left the queue, or found it full. */
  constructor(
    private readonly env: Pick<NodeEnv, "clock" | "instruments">,
    { capacityPerSecond, queueLengthMax, order, staleAfterMs = Infinity }: QueueSettings,
    metrics: QueueMetrics,
    private readonly onChange?: () => void,
  ) {
    const { instruments } = env;
    this.msPerUnit = 1_000 / capacityPerSecond;
    this.lengthMax = queueLengthMax;
    this.staleAfterMs = staleAfterMs;
    this.waiting = new WaitingLine(order === "priority");
    this.busy = instruments.counter(metrics.busy);
    this.stale = metrics.stale && instruments.counter(metrics.stale);
    instruments.gauge(metrics.capacity, () => (this.msPerUnit ? 1_000 / this.msPerUnit : 0));
    instruments.gauge(metrics.queueLength, () => this.length);
    instruments.gauge(metrics.queueLengthPeak, () => this.lengthPeak);
    const limit = queueLengthMax < UNLIMITED_QUEUE_LENGTH ? queueLengthMax : 0;
    instruments.gauge(metrics.queueLimit, () => limit);
  }

  get length(): number {
    return this.waiting.length;
  }

  get isIdle(): boolean {
    return this.service === undefined;
  }

  get waitMs(): number {
    if (this.service === undefined) return 0;
    return this.service.end.dueMs - this.env.clock.nowMs + this.waiting.units * this.msPerUnit;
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
    this.dropStale();
    if (job.arrivedMs <= this.staleByMs) {
      // A scheme has held it for that long.
      this.stale?.add();
      job.drop();
      return true;
    }
    if (this.length >= this.lengthMax) this.waiting.takeOutranked(job.rank)?.drop();
    const fits = this.isIdle || this.length < this.lengthMax;
    if (this.isIdle) this.begin(job);
    else if (fits) {
      this.waiting.add(job);
      this.lengthPeak = Math.max(this.lengthPeak, this.length);
    }
    this.onChange?.();
    return fits;
  }

  /** What arrived by this time has waited too long. */
  private get staleByMs(): number {
    return this.staleAfterMs === Infinity ? -Infinity : this.env.clock.nowMs - this.staleAfterMs;
  }

  private dropStale(): void {
    const timeMs = this.staleByMs;
    if (timeMs === -Infinity) return;
    for (let job; (job = this.waiting.takeArrivedBy(timeMs)); job.drop()) this.stale?.add();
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
    this.dropStale();
    const next = this.waiting.takeNext();
    if (next !== undefined) this.begin(next);
    job.run();
    this.onChange?.();
  };
}
