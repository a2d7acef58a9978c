import {
  isSessionRequest,
  type MmeSettings,
  type Procedure,
  type UeProcedure,
} from "../nodes/settings.js";
import type { TrafficPlan, VariantPlan } from "./plan.js";

const STEPS_MAX = 20_000;
const STEP_MS = 100;
const ENDLESS_HORIZON_MS_MIN = 60_000;

/** How many of a trace's requests are read for its mix of procedures. The rest are taken as alike. */
const MIX_REQUESTS_MAX = 2_000_000;

/** The messages that reach the MME after a procedure's first, the connection's release included. */
const FOLLOW_UPS: Readonly<Record<UeProcedure, number>> = {
  attach: 6,
  "service-request": 3,
  tau: 1,
  detach: 1,
  "pdn-connect": 2,
  "pdn-disconnect": 1,
  "bearer-request": 2,
};

export function followUpsOf(procedure: UeProcedure): number {
  return FOLLOW_UPS[procedure];
}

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
  /** The most that periodic updates add to all of these, in units of work. */
  readonly periodicPerSecond: number;
}

function horizonOf({ durationMs, traffic }: VariantPlan): number {
  if (durationMs !== Infinity) return durationMs;
  const endOf = ({ startMs, everyMs, overMs }: TrafficPlan): number =>
    startMs + (everyMs ?? (overMs === Infinity ? ENDLESS_HORIZON_MS_MIN : overMs));
  return Math.max(ENDLESS_HORIZON_MS_MIN, ...traffic.map(endOf));
}

/** The units of work for one request of an idle device, which opens a connection if it needs one. */
function costOf(asked: Procedure, costs: MmeSettings["costs"]): number {
  const procedure = asked === "trigger" ? "service-request" : asked;
  const own = costs[procedure] + FOLLOW_UPS[procedure] * costs.followUp;
  return isSessionRequest({ procedure }) ? own + costOf("service-request", costs) : own;
}

/** Gives the work that is due before a time. It must be asked in order of time. */
function workOf(source: TrafficPlan, costs: MmeSettings["costs"]): (timeMs: number) => number {
  const [cost = 0, ...others] = new Set(source.procedures.map((each) => costOf(each, costs)));
  if (others.length === 0) return (timeMs) => cost * source.expectedBy(timeMs);
  const arrivals = source.arrivals();
  let [next, requests, work] = [arrivals.next(), 0, 0];
  return (timeMs) => {
    for (; !next.done && next.value.dueMs < timeMs; next = arrivals.next()) {
      if (requests === MIX_REQUESTS_MAX) return (work / requests) * source.expectedBy(timeMs);
      work += costOf(next.value.procedure, costs);
      requests++;
    }
    return work;
  };
}

/** What it adds that the first request of each detached device is, or begins with, an attach. */
function firstAttachesOf({ network, traffic }: VariantPlan): ((timeMs: number) => number)[] {
  const { costs } = network.mme;
  return network.groups.flatMap(({ name, start, count }) => {
    const sources = traffic.filter(({ group }) => group === name);
    const [first] = sources.toSorted((a, b) => a.startMs - b.startMs)[0]?.procedures ?? [];
    const attaches = sources.some(({ procedures }) => procedures.includes("attach"));
    if (start !== "detached" || attaches || first === undefined) return [];
    const added =
      costOf("attach", costs) - costOf(first === "tau" ? first : "service-request", costs);
    return (timeMs: number) =>
      added *
      Math.min(
        count,
        sources.reduce((sum, source) => sum + source.expectedBy(timeMs), 0),
      );
  });
}

/** First attempts only, as if the radio let all of them through and no fault came. */
export function offeredLoad(plan: VariantPlan): OfferedLoad {
  const { mme, mmes, groups } = plan.network;
  const horizonMs = horizonOf(plan);
  const stepMs = STEP_MS * Math.ceil(horizonMs / STEP_MS / STEPS_MAX);
  const shares = [
    ...plan.traffic.map((source) => workOf(source, mme.costs)),
    ...firstAttachesOf(plan),
  ];
  const workBy = (timeMs: number): number => shares.reduce((sum, share) => sum + share(timeMs), 0);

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
  const updating = groups.reduce(
    (sum, { start, count }) => sum + (start === "idle" || horizonMs > mme.t3412Ms ? count : 0),
    0,
  );
  const periodicPerSecond = (updating * costOf("tau", mme.costs) * 1_000) / mme.t3412Ms;
  const rates = { meanPerSecond, capacityPerSecond, periodicPerSecond };
  return { ...load, ...rates, horizonMs, stepMs, requests };
}
