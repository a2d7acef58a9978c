import Denque from "denque";
import type { NodeEnv } from "../../kernel/node.js";
import type { RequestJob } from "../admission/admission-control.js";
import { shieldMetrics } from "../metrics.js";
import { CLASSES, type HeldRequest, isWanted, patienceMsOf, type RequestClass } from "./request.js";
import type { Throughput } from "./throughput.js";

/** The queue holds what the MME serves in this time, within bounds. */
const HOLDS = { ms: 10_000, least: 64, most: 100_000 };
/** One place in so many goes to a lower class than the highest that waits. */
const TURNS_PER_LOWER_TURN = 10;
/** A request is given up once its device's timer leaves less than this beyond the procedure. */
const MARGIN_MS = 500;

type Held = RequestJob<HeldRequest>;

export interface Places {
  /** Whether the window has a place for a request of this class. */
  hasPlaceFor(requestClass: RequestClass): boolean;
}

/** What waits for a place in the window, by class. */
export class PriorityQueue {
  length = 0;
  /** While schemes are asked about a request, `waitMs` is that request's own. */
  asking: RequestClass | undefined;
  private readonly lanes = CLASSES.map(() => new Denque<Held>());
  private lengthPeak = 0;
  private turns = 0;

  constructor(
    private readonly env: Pick<NodeEnv, "clock" | "instruments">,
    private readonly throughput: Throughput,
    private readonly places: Places,
    private readonly onChange: () => void,
  ) {
    const { instruments } = env;
    for (const [at, name] of CLASSES.entries()) {
      instruments.gauge(shieldMetrics.queueLength, () => this.lanes[at]?.length ?? 0, {
        class: name,
      });
    }
    instruments.gauge(shieldMetrics.queueLimit, () => this.lengthMax);
    instruments.gauge(shieldMetrics.queueLengthPeak, () => this.lengthPeak);
  }

  get lengthMax(): number {
    const { ms, least, most } = HOLDS;
    return Math.min(most, Math.max(least, Math.round(ms / this.throughput.msEach)));
  }

  get waitMs(): number {
    const ahead = this.lanes.slice(0, this.asking && CLASSES.indexOf(this.asking) + 1);
    return ahead.reduce((sum, lane) => sum + lane.length, 0) * this.throughput.msEach;
  }

  forgetPeak(): void {
    this.lengthPeak = this.length;
  }

  /** False if there is no room, even by dropping a request of a lower class. */
  offer(job: Held): boolean {
    const rank = CLASSES.indexOf(job.request.class);
    this.asking = undefined;
    const isFirst = this.lanes.every((lane, at) => at > rank || lane.isEmpty());
    if (job.cost === 0 || (isFirst && this.places.hasPlaceFor(job.request.class))) {
      this.run(job);
      return true;
    }
    const fits = this.length < this.lengthMax || this.dropLowerThan(rank);
    if (fits) {
      this.lanes[rank]?.push(job);
      this.lengthPeak = Math.max(this.lengthPeak, ++this.length);
    }
    this.onChange();
    return fits;
  }

  /** Lets in as many as there are places for. */
  advance(): void {
    const before = this.length;
    for (let job = this.next(); job !== undefined; job = this.next()) this.run(job);
    if (this.length !== before) this.onChange();
  }

  /** Drops those whose connections are gone. */
  purge(): void {
    for (const lane of this.lanes) {
      for (let left = lane.length; left > 0; left--) {
        const job = lane.shift() as Held;
        if (isWanted(job.request)) lane.push(job);
        else this.drop(job);
      }
    }
    this.onChange();
  }

  private run(job: Held): void {
    job.wait?.record(this.env.clock.nowMs - job.arrivedMs);
    job.run();
  }

  private drop(job: Held): void {
    this.length--;
    job.drop();
  }

  private dropLowerThan(rank: number): boolean {
    const newest = this.lanes.findLast((lane, at) => at > rank && !lane.isEmpty())?.pop();
    if (newest !== undefined) this.drop(newest);
    return newest !== undefined;
  }

  private isUseless({ request }: Held): boolean {
    const neededMs = Math.min(
      2 * this.throughput.procedureMs + MARGIN_MS,
      patienceMsOf(request) / 2,
    );
    const leftMs = request.arrivedMs + patienceMsOf(request) - this.env.clock.nowMs;
    return leftMs < neededMs || !isWanted(request);
  }

  private next(): Held | undefined {
    if (this.length === 0) return undefined;
    for (const lane of this.lanes) {
      for (let job = lane.peekFront(); job && this.isUseless(job); job = lane.peekFront()) {
        this.drop(lane.shift() as Held);
      }
    }
    const [highest, ...lower] = this.lanes.filter((lane) => !lane.isEmpty());
    const first = highest?.peekFront();
    if (first === undefined || !this.places.hasPlaceFor(first.request.class)) return undefined;
    const turn = lower.length > 0 ? ++this.turns / TURNS_PER_LOWER_TURN : NaN;
    this.length--;
    return (Number.isInteger(turn) ? lower[turn % lower.length] : highest)?.shift();
  }
}
