// stormbed's own MME and back ends, in the terms in which they are fitted.
import type { BackEndName, UeProcedure } from "../../nodes/settings.js";
import { BACK_END_WAIT_MS_MAX } from "../../scenario/back-ends.js";
import { followUpsOf } from "../../scenario/offered-load.js";

/** Less work than this for one message cannot be told from none. */
export const WORK_MS_MIN = 0.01;
/** The longest that a scenario lets an MME wait. */
export const NO_TIMEOUT_MS = BACK_END_WAIT_MS_MAX;
const COST_MAX = 1_000;

export interface BackEndModel {
  /** 0 if it was never the bottleneck. */
  readonly workMs: number;
  readonly delayMs: number;
  readonly queueMs: number;
  readonly timeoutMs: number;
}

export interface Model extends Partial<Record<BackEndName, BackEndModel>> {
  readonly mmes: number;
  /** Of the first message, at one MME. A procedure that is absent is taken to be like a call. */
  readonly workMs: Readonly<Partial<Record<UeProcedure, number>> & { "service-request": number }>;
  readonly followUpMs: number;
  readonly queue: number;
  readonly retransmits: boolean;
  readonly s1DelayMs: number;
}

export type Keys = Record<string, unknown>;

const short = (value: number): number => Number(value.toPrecision(3));
const duration = (ms: number): string => (ms < 1_000 ? `${short(ms)}ms` : `${short(ms / 1e3)}s`);
const capacity = (workMs: number): string =>
  workMs > 0 ? `${Number((1_000 / workMs).toPrecision(4))}/s` : "unlimited";

function backEndKeys(model: BackEndModel | undefined): Keys | undefined {
  if (model === undefined) return undefined;
  const { workMs, delayMs, queueMs, timeoutMs } = model;
  return {
    capacity: capacity(workMs),
    delay: duration(delayMs),
    ...(workMs > 0 && { queue: queueMs === Infinity ? "unlimited" : duration(queueMs) }),
    timeout: duration(timeoutMs),
  };
}

export interface ModelKeys extends Record<BackEndName, Keys | undefined> {
  readonly mme: Keys;
  readonly s1Delay: string | undefined;
}

/** As a scenario has it. A unit of work is the first message of a call. */
export function keysOf(model: Model): ModelKeys {
  const { "service-request": unitMs, ...others } = model.workMs;
  const cost = (ms: number): number => Math.min(COST_MAX, short(ms / unitMs));
  const costs = Object.entries({ ...others, followUp: model.followUpMs });
  return {
    mme: {
      ...(model.mmes > 1 && { count: model.mmes }),
      capacity: capacity(unitMs),
      queue: model.queue === Infinity ? "unlimited" : Math.round(model.queue),
      ...(!model.retransmits && { retransmits: false }),
      costs: Object.fromEntries(costs.map(([name, ms]) => [name, cost(ms)])),
    },
    hss: backEndKeys(model.hss),
    gateway: backEndKeys(model.gateway),
    s1Delay: model.s1DelayMs > 0 ? duration(model.s1DelayMs) : undefined,
  };
}

export interface Limit {
  readonly perSecond: number;
  readonly bottleneck: "mme" | BackEndName;
}

/** How many of these alone the model gets through, each with all its later messages. */
export function limitOf(model: Model, procedure: UeProcedure): Limit {
  const firstMs = model.workMs[procedure] ?? model.workMs["service-request"];
  const needsGateway = ["attach", "pdn-connect", "bearer-request"].includes(procedure);
  const worksMs = [
    ["mme", (firstMs + followUpsOf(procedure) * model.followUpMs) / model.mmes],
    ["hss", procedure === "attach" ? (model.hss?.workMs ?? 0) : 0],
    ["gateway", needsGateway ? (model.gateway?.workMs ?? 0) : 0],
  ] as const;
  const [bottleneck, workMs] = worksMs.reduce((a, b) => (b[1] > a[1] ? b : a));
  return { perSecond: 1_000 / workMs, bottleneck };
}
