import type { Distribution } from "../kernel/distribution.js";
import type { Metric } from "../kernel/instruments.js";
import type { Measurements } from "../kernel/measurements.js";
import { runtimeMetrics } from "../kernel/runtime-metrics.js";
import { mmeMetrics } from "../nodes/metrics.js";
import type { Fault, VariantPlan } from "../scenario/plan.js";
import { formatCount, formatMs } from "./format.js";

/** docs/results.md states these. */
const LIMITS = {
  /** One stall counts once the burst behind it could fill the MME's queue, within these bounds. */
  stallMs: { min: 250, max: 1_000 },
  /** A shorter one counts if drops follow, and its burst could be a share of all the drops. */
  nearDrops: { queueShare: 1 / 3, withinMs: 1_000, dropShare: 0.05 },
  /** Shorter stalls count when they add up to a share of any stretch of the run. */
  behind: { lagMs: 50, share: 0.2, stretchMs: 10_000, totalMsMin: 500 },
  /** Of a link's datagrams. Fewer cannot move a success rate in its first four digits. */
  lossShare: 0.000_1,
  sendQueue: { bytes: 65_536, forMs: 500 },
  /** After a fault, nodes redial and catch up. */
  recoveryMs: 2_000,
  reasons: 20,
} as const;

interface Interval {
  readonly index: number;
  readonly fromMs: number;
  readonly toMs: number;
}

/** Whether a fault explains trouble in `node`, or on its link to `peer`. */
function explains(fault: Fault, node: string, peer?: string): boolean {
  if (fault.kind === "restart" || fault.kind === "pause") return [node, peer].includes(fault.node);
  if (fault.kind !== "cut" || peer === undefined) return false;
  return fault.links.some((link) => link.includes(node) && link.includes(peer));
}

/** For how much of an interval a node was behind, judged by the share of its timers that were. */
function timeBehindMs(lag: Distribution, intervalMs: number): number {
  const lateShare = 1 - lag.countAtMost(LIMITS.behind.lagMs) / lag.count;
  return Math.min(intervalMs, Math.max(lag.max, lateShare * intervalMs));
}

function longestStreakMs(intervals: readonly Interval[], holds: (at: number) => boolean): number {
  let longestMs = 0;
  let streakMs = 0;
  for (const { index, fromMs, toMs } of intervals) {
    streakMs = holds(index) ? streakMs + toMs - fromMs : 0;
    longestMs = Math.max(longestMs, streakMs);
  }
  return longestMs;
}

class Guard {
  private readonly intervals: readonly Interval[];

  constructor(
    private readonly plan: VariantPlan,
    private readonly measured: Measurements,
  ) {
    const { timesMs } = measured;
    this.intervals = timesMs.map((toMs, index) => ({
      index,
      fromMs: timesMs[index - 1] ?? 0,
      toMs,
    }));
  }

  lag(node: string): string[] {
    const lags = this.measured.distributionPerInterval(runtimeMetrics.lag, { node });
    const late = this.unexcused(node).flatMap((interval) => {
      const lag = lags[interval.index];
      return lag !== undefined && lag.max > LIMITS.behind.lagMs ? [{ ...interval, lag }] : [];
    });
    const [worst] = late.toSorted((a, b) => b.lag.max - a.lag.max);
    if (worst === undefined) return [];
    const howLate = `${formatMs(worst.lag.max)} late at ${formatMs(worst.toMs)}`;
    if (worst.lag.max >= this.stallLimitMs()) {
      return [`${node} was short of CPU: its timers lagged, up to ${howLate}`];
    }
    const bunching = late.find((stall) => this.couldCauseDrops(stall, stall.lag.max));
    if (bunching !== undefined) {
      const when = `${formatMs(bunching.lag.max)} late at ${formatMs(bunching.toMs)}`;
      return [`${node} was short of CPU as the MME dropped requests: its timers lagged, ${when}`];
    }
    const stalls = late.map(({ fromMs, toMs, lag }) => ({
      toMs,
      lengthMs: timeBehindMs(lag, toMs - fromMs),
    }));
    const { share, stretchMs: usualMs, totalMsMin } = LIMITS.behind;
    const { timesMs } = this.measured;
    const stretchMs = Math.min(Math.max(usualMs, timesMs[0] ?? 0), timesMs.at(-1) ?? 0);
    let behindMs = 0;
    let oldest = 0;
    for (const stall of stalls) {
      behindMs += stall.lengthMs;
      while ((stalls[oldest]?.toMs ?? Infinity) <= stall.toMs - stretchMs) {
        behindMs -= stalls[oldest++]?.lengthMs ?? 0;
      }
      if (behindMs > Math.max(totalMsMin, share * stretchMs)) {
        return [`${node} was short of CPU: its timers lagged again and again, up to ${howLate}`];
      }
    }
    return [];
  }

  link(node: string, peer: string): string[] {
    const { datagramsLost, datagramsSent, sendErrors, sendQueue, linkUp } = runtimeMetrics;
    const intervals = this.unexcused(node, peer);
    const seriesOf = (metric: Metric): number[] =>
      this.measured.perInterval(metric, { node, peer });
    const excess = (metric: Metric, from: string, to: string): number => {
      const counts = seriesOf(metric);
      const count = intervals.reduce((sum, { index }) => sum + (counts[index] ?? 0), 0);
      const sent = this.measured.total(datagramsSent, { node: from, peer: to });
      return count > LIMITS.lossShare * sent ? count : 0;
    };
    const reasons: string[] = [];

    const lost = excess(datagramsLost, peer, node);
    if (lost > 0) reasons.push(`${node} lost datagrams from ${peer}: ${formatCount(lost)}`);
    const errors = excess(sendErrors, node, peer);
    if (errors > 0) reasons.push(`${node} had send errors to ${peer}: ${formatCount(errors)}`);

    const queue = seriesOf(sendQueue);
    const queuedMs = longestStreakMs(intervals, (at) => (queue[at] ?? 0) > LIMITS.sendQueue.bytes);
    if (queuedMs >= LIMITS.sendQueue.forMs) {
      reasons.push(`${node} had a backed-up send queue to ${peer} for ${formatMs(queuedMs)}`);
    }
    // The last sample may be taken after the peer has shut down.
    const up = seriesOf(linkUp).slice(0, -1);
    const firstUp = up.includes(1) ? up.indexOf(1) : Infinity;
    const downMs = longestStreakMs(intervals, (at) => at > firstUp && up[at] === 0);
    // A link is marked down only after seconds of silence, so any time at all counts.
    if (downMs > 0) {
      reasons.push(`${node} had no link to ${peer} for ${formatMs(downMs)}, with no fault planned`);
    }
    return reasons;
  }

  /** A stall bunches arrivals and delays a scheme's feedback, which can overflow a busy queue. */
  private couldCauseDrops({ fromMs, toMs }: Interval, lagMs: number): boolean {
    const { capacityPerSecond, queueLengthMax } = this.plan.network.mme;
    const { queueShare, withinMs, dropShare } = LIMITS.nearDrops;
    const burst = (capacityPerSecond * lagMs) / 1_000;
    if (burst === Infinity || burst < queueShare * queueLengthMax) return false;
    const untilMs = toMs + Math.max(withinMs, toMs - fromMs);
    const near = this.measured.between(fromMs, untilMs).total(mmeMetrics.dropped);
    return Math.min(burst, near) > dropShare * this.measured.total(mmeMetrics.dropped);
  }

  private stallLimitMs(): number {
    const { capacityPerSecond, queueLengthMax } = this.plan.network.mme;
    const { min, max } = LIMITS.stallMs;
    if (capacityPerSecond === Infinity) return max;
    return Math.min(max, Math.max(min, (1_000 * queueLengthMax) / capacityPerSecond || 0));
  }

  private unexcused(node: string, peer?: string): readonly Interval[] {
    const faults = this.plan.faults.filter((fault) => explains(fault, node, peer));
    return this.intervals.filter(({ fromMs, toMs }) =>
      faults.every(({ atMs, forMs }) => toMs < atMs || fromMs > atMs + forMs + LIMITS.recoveryMs),
    );
  }
}

/** Where the testbed's own limits could have changed the result. The plan's faults are excused. */
export function fidelityReasonsOf(plan: VariantPlan, measured: Measurements): string[] {
  const { lag, datagramsSent, datagramsLost, sendErrors, sendQueue } = runtimeMetrics;
  const guard = new Guard(plan, measured);
  const external = new Set(plan.links.flatMap(({ to, address }) => (address ? [to] : [])));
  const reasons = measured.labelValues(lag, "node").flatMap((node) => guard.lag(node));
  for (const { name: node } of plan.nodes) {
    const peers = [datagramsSent, datagramsLost, sendErrors, sendQueue].flatMap((metric) =>
      measured.labelValues(metric, "peer", { node }),
    );
    // A backlog or an outage on the way to an external MME is that MME's doing.
    const own = [...new Set(peers)].filter((peer) => !external.has(peer));
    for (const peer of own) reasons.push(...guard.link(node, peer));
  }
  const more = reasons.splice(LIMITS.reasons).length;
  return more === 0 ? reasons : [...reasons, `and ${more} more`];
}
