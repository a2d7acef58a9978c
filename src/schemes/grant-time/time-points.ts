import type { Counter, MmeApi, MmeRequest, Timer } from "../api.js";
import { Feeder } from "./feeder.js";
import { grantMetrics } from "./metrics.js";
import type { Occupancy } from "./occupancy.js";
import { HOLD_MS_MAX, type Settings } from "./options.js";
import type { RejectCounts } from "./reject-counts.js";
import { rejectOf } from "./rejects.js";
import type { Timetable } from "./timetable.js";

/** As many as an MME will defer. */
const HELD_MAX = 100_000;
/** A reject that costs work waits for room until its request is this old. */
const REJECT_AGE_MS_MAX = 3_000;

/** A request that is held for the next time point. */
export interface Candidate {
  readonly request: MmeRequest;
  readonly timetable: Timetable;
  readonly rejects: number;
  readonly deadlineMs: number;
  hasPlace: boolean;
}

const byCount = (a: Candidate, b: Candidate): number => b.rejects - a.rejects;

/** The sort is stable, so ties stay in order of arrival. */
const ORDERS: Record<Settings["order"], typeof byCount> = {
  count: byCount,
  deadline: (a, b) => (a.deadlineMs === b.deadlineMs ? byCount(a, b) : a.deadlineMs - b.deadlineMs),
  arrival: () => 0,
};

/** At each multiple of the step, gives machines the places that phones have left. */
export class TimePoints {
  readonly feeder: Feeder<Candidate>;
  private batch: Candidate[] = [];
  private timer: Timer | undefined;
  private readonly counters: Record<
    "granted" | "refused" | "fullPoints" | "totalLoad" | "mtcLoad",
    Counter
  >;

  constructor(
    private readonly mme: MmeApi,
    private readonly settings: Settings,
    private readonly occupancy: Occupancy,
    private readonly counts: RejectCounts,
  ) {
    const { instruments } = mme;
    this.counters = {
      granted: instruments.counter(grantMetrics.decisions, { outcome: "granted" }),
      refused: instruments.counter(grantMetrics.decisions, { outcome: "refused" }),
      fullPoints: instruments.counter(grantMetrics.fullPoints),
      totalLoad: instruments.counter(grantMetrics.totalLoad),
      mtcLoad: instruments.counter(grantMetrics.mtcLoad),
    };
    instruments.gauge(grantMetrics.points, () => this.next - 1);
    this.feeder = new Feeder(mme, Math.min(settings.step, HOLD_MS_MAX), {
      feed: (candidate) =>
        this.mayGrant(candidate) ? this.grant(candidate) : this.refuse(candidate),
      miss: (candidate) => this.miss(candidate),
    });
    this.wake();
  }

  /** The number of the first point after now. */
  get next(): number {
    return Math.floor(this.mme.clock.nowMs / this.settings.step) + 1;
  }

  get isFull(): boolean {
    return this.batch.length + this.feeder.length >= HELD_MAX;
  }

  hold(candidate: Candidate): void {
    this.batch.push(candidate);
    this.wake();
  }

  /** A point with nobody to count or to decide on passes without a timer. */
  wake(): void {
    if (this.timer?.running || (this.batch.length === 0 && this.occupancy.isEmpty)) return;
    this.timer = this.mme.clock.at(this.next * this.settings.step, this.decide);
  }

  /** For a request that comes in the very instant of a point, ahead of its timer. */
  catchUp(): void {
    if (!this.timer?.running || this.timer.dueMs > this.mme.clock.nowMs) return;
    this.timer.cancel();
    this.decide();
  }

  private readonly decide = (): void => {
    const { counters, batch } = this;
    const { limit, order } = this.settings;
    this.batch = [];
    this.feeder.cut();
    const connected = this.occupancy.count();
    const places = Math.max(0, limit - connected);
    counters.totalLoad.add(connected / limit);
    if (places === 0) counters.fullPoints.add();
    else counters.mtcLoad.add(batch.length / places);

    let left = places;
    for (const candidate of batch.sort(ORDERS[order])) {
      candidate.hasPlace = left > 0 && candidate.deadlineMs > this.mme.clock.nowMs;
      if (candidate.hasPlace) left--;
    }
    // A reject that costs nothing must not wait behind the grants: its device is due back soon.
    const { rejectsAreFree } = this;
    const work = batch.filter(({ hasPlace }) => hasPlace || !rejectsAreFree);
    if (rejectsAreFree) for (const each of batch) if (!each.hasPlace) this.refuse(each);
    this.feeder.add(work);
    this.wake();
  };

  private get rejectsAreFree(): boolean {
    return this.mme.network.mme.costs.reject === 0;
  }

  private miss(candidate: Candidate): boolean {
    candidate.hasPlace = false;
    const ageMs = this.mme.clock.nowMs - candidate.request.arrivedMs;
    if (!this.rejectsAreFree && ageMs < REJECT_AGE_MS_MAX) return true;
    this.refuse(candidate);
    return false;
  }

  /** Its grant interval may have ended while it waited to be fed. */
  private mayGrant({ hasPlace, timetable }: Candidate): boolean {
    const { nowMs } = this.mme.clock;
    return hasPlace && timetable.grantIntervalAt(nowMs).fromMs <= nowMs;
  }

  private grant({ request }: Candidate): void {
    this.counters.granted.add();
    this.counters.totalLoad.add(1 / this.settings.limit);
    this.counts.clear(request);
    this.mme.decide(request, { action: "accept" });
  }

  private refuse({ request, timetable }: Candidate): void {
    const { mme, settings } = this;
    this.counters.refused.add();
    this.counts.add(request);
    const timing = { stepMs: settings.step, guardMs: settings.guard, atPoint: true };
    mme.decide(request, rejectOf(mme, timetable, timing));
  }
}
