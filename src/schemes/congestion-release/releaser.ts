import type { Counter, Histogram, MmeApi, MmeRequest, Rejection, Timer } from "../api.js";
import { pb } from "../payloads.js";
import { concerns, endOf, forcedAt, isQueueCongested } from "../nas-backoff/congestion.js";
import type { Options as BackoffOptions } from "../nas-backoff/options.js";
import { Announcer } from "./announcer.js";
import { Headroom } from "./headroom.js";
import { IssuedTimers, type Backlog } from "./issued-timers.js";
import { releaseMetrics } from "./metrics.js";
import { WINDOW_S_MAX, type Options } from "./options.js";
import { apnOf, T3346, timerKindOf } from "./timer-kind.js";

const RECHECK_MS = 1_000;
/** Keeps the rounding error of a measured capacity from adding a second. */
const ROUNDING_S = 1e-6;

/** The MME's part: it notes every back-off, and releases them once it has recovered. */
export class Releaser {
  private readonly issued = new Map<number, IssuedTimers>();
  private readonly headroom: Headroom;
  private readonly announcer: Announcer;
  private readonly mmeCode: number;
  private readonly releases: Counter;
  private readonly windows: Histogram;
  private releasesLeft: number;
  private quietFromMs = -Infinity;
  private hasRelapsed = false;
  private last = { atMs: -Infinity, backByMs: -Infinity, devices: 0, units: 0 };
  private check: Timer | undefined;

  constructor(
    private readonly mme: MmeApi,
    private readonly options: Options,
    private readonly backoff: BackoffOptions,
  ) {
    this.headroom = new Headroom(mme, options.normalRate);
    this.announcer = new Announcer(mme);
    this.mmeCode = mme.codes[0] ?? 0;
    this.releases = mme.instruments.counter(releaseMetrics.releases);
    this.windows = mme.instruments.histogram(releaseMetrics.window);
    this.releasesLeft = options.releases;
  }

  readonly onReject = (request: MmeRequest, rejection: Rejection): Uint8Array | undefined => {
    const { clock, network } = this.mme;
    const kind = timerKindOf(network, rejection.apn);
    if (kind === undefined) return undefined;
    this.headroom.onReject(request);
    this.announcer.withdraw(kind);
    // Forced congestion has a known end, so its rejects say nothing about the load.
    if (this.forcedUntilMs(kind) === undefined) {
      this.quietFromMs = clock.nowMs;
      this.hasRelapsed ||= clock.nowMs <= this.last.backByMs + this.options.quiet;
    }
    if (!rejection.backoffMs) return undefined;
    const timers = this.issued.get(kind) ?? new IssuedTimers(this.mme, kind);
    const isFirst = timers.isEmpty;
    this.issued.set(kind, timers);
    timers.add(request, rejection.backoffMs);
    if (isFirst) this.plan(clock.nowMs + 1);
    return pb.BackoffOrigin.encode({ mmeCode: this.mmeCode, issuedMs: clock.nowMs }).finish();
  };

  /** A low-priority request shows that its device's timer is over. Others may override it. */
  readonly onServed = (device: number, request: MmeRequest): void => {
    this.headroom.onServed(device, request);
    if (request.lowPriority) this.issued.get(T3346)?.remove(device);
  };

  readonly onEnbUp = (enb: string): void => this.announcer.onEnbUp(enb);

  private forcedUntilMs(kind: number): number | undefined {
    const { backoff, mme } = this;
    const ends = forcedAt(backoff, mme.clock.nowMs)
      .filter((time) => concerns(time.apns ?? backoff.apns, apnOf(mme.network, kind)))
      .map(endOf);
    return ends.length > 0 ? Math.max(...ends) : undefined;
  }

  /** The earliest that timers of this kind may be released, as far as is known now. */
  private recoveryMs(kind: number): number {
    const { quiet, quietAgain } = this.options;
    const quietMs = this.quietFromMs + (this.hasRelapsed ? quietAgain : quiet);
    return Math.max(quietMs, this.forcedUntilMs(kind) ?? 0);
  }

  private heldKinds(): [number, IssuedTimers][] {
    return [...this.issued].filter(([, timers]) => !timers.isEmpty);
  }

  private plan(earliestMs: number): void {
    this.check?.cancel();
    const dueMs = Math.min(...this.heldKinds().map(([kind]) => this.recoveryMs(kind)));
    if (dueMs === Infinity || this.releasesLeft === 0) return;
    this.check = this.mme.clock.at(Math.max(dueMs, earliestMs), this.tryRelease);
  }

  private readonly tryRelease = (): void => {
    const { nowMs } = this.mme.clock;
    const due = this.heldKinds().filter(([kind]) => this.recoveryMs(kind) <= nowMs);
    const backlogs = due.map(([, timers]) => timers.running());
    const held = due.filter(([, timers]) => !timers.isEmpty);
    if (held.length === 0) return this.plan(nowMs);
    const backlog = [...backlogs, this.stillReturning()].reduce((sum, each) => ({
      devices: sum.devices + each.devices,
      units: sum.units + each.units,
    }));
    const windowS = this.windowFor(backlog);
    if (windowS === undefined) return this.plan(nowMs + RECHECK_MS);

    for (const [apn, timers] of held) {
      const release = { mmeCode: this.mmeCode, apn, issuedMs: nowMs, windowS };
      this.announcer.announce(apn, { release, untilMs: timers.lastExpiryMs });
      timers.clear();
    }
    const backByMs = nowMs + this.mme.network.paging.cycleMs + windowS * 1_000;
    this.last = { ...backlog, atMs: nowMs, backByMs };
    this.hasRelapsed = false;
    this.releasesLeft--;
    this.releases.add();
    this.windows.record(windowS * 1_000);
    this.plan(nowMs);
  };

  /** Those of the last release that have yet to come back share the new one's capacity. */
  private stillReturning(): Backlog {
    const { atMs, backByMs, devices, units } = this.last;
    const { nowMs } = this.mme.clock;
    const share = nowMs < backByMs ? (backByMs - nowMs) / (backByMs - atMs) : 0;
    return { devices: devices * share, units: units * share };
  }

  /** Undefined while the MME has no room for them. */
  private windowFor({ devices, units }: Backlog): number | undefined {
    if (isQueueCongested(this.backoff, this.mme.queue)) return undefined;
    if (this.options.window !== undefined) return this.options.window / 1_000;
    const perSecond = this.headroom.perSecond(devices);
    if (!(perSecond > 0)) return undefined;
    return Math.min(WINDOW_S_MAX, Math.max(0, Math.ceil(units / perSecond - ROUNDING_S)));
  }
}
