import type { TrafficPlan, VariantPlan } from "./plan.js";

const STEPS_MAX = 20_000;
const STEP_MS = 100;
const ENDLESS_HORIZON_MS_MIN = 60_000;

export interface OfferedLoad {
  /** The time that the figures cover: the run, or the start of one that does not end. */
  readonly horizonMs: number;
  /** The peak is the mean over a step of this length. */
  readonly stepMs: number;
  readonly requests: number;
  /** In units of work, as is the capacity of all MMEs together. */
  readonly meanPerSecond: number;
  readonly peakPerSecond: number;
  readonly peakAtMs: number;
  readonly capacityPerSecond: number;
  readonly overCapacityMs: number;
  /** The most work that would wait if the queue had no end. */
  readonly backlogMax: number;
}

function horizonOf({ durationMs, traffic }: VariantPlan): number {
  if (durationMs !== Infinity) return durationMs;
  const endOf = ({ startMs, everyMs, overMs }: TrafficPlan): number =>
    startMs + (everyMs ?? (overMs === Infinity ? ENDLESS_HORIZON_MS_MIN : overMs));
  return Math.max(ENDLESS_HORIZON_MS_MIN, ...traffic.map(endOf));
}

/** First attempts only, as if the radio let all of them through and no fault came. */
export function offeredLoad(plan: VariantPlan): OfferedLoad {
  const { mme, mmes } = plan.network;
  const horizonMs = horizonOf(plan);
  const stepMs = STEP_MS * Math.ceil(horizonMs / STEP_MS / STEPS_MAX);
  const sources = plan.traffic.map((source) => {
    const costs = source.procedures.map(
      (procedure) => mme.costs[procedure === "trigger" ? "service-request" : procedure],
    );
    return { source, cost: costs.reduce((sum, cost) => sum + cost / costs.length, 0) };
  });
  const workBy = (timeMs: number): number =>
    sources.reduce((sum, { source, cost }) => sum + cost * source.expectedBy(timeMs), 0);

  const capacityPerSecond = mme.capacityPerSecond * mmes.length;
  const load = { peakPerSecond: 0, peakAtMs: 0, overCapacityMs: 0, backlogMax: 0 };
  let [work, backlog] = [0, 0];
  for (let atMs = 0; atMs < horizonMs; atMs += stepMs) {
    const added = workBy(atMs + stepMs) - work;
    const perSecond = Math.round((added * 1e9) / stepMs) / 1e6;
    work += added;
    backlog = Math.max(0, backlog + added - (capacityPerSecond * stepMs) / 1_000);
    load.backlogMax = Math.max(load.backlogMax, backlog);
    if (perSecond > capacityPerSecond) load.overCapacityMs += stepMs;
    if (perSecond > load.peakPerSecond) [load.peakPerSecond, load.peakAtMs] = [perSecond, atMs];
  }
  const requests = plan.traffic.reduce((sum, source) => sum + source.expectedBy(horizonMs), 0);
  const meanPerSecond = (work * 1_000) / horizonMs;
  return { ...load, horizonMs, stepMs, requests, meanPerSecond, capacityPerSecond };
}
