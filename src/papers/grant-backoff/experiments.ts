import { BACKOFF_RULES, type BackoffRule } from "../../schemes/grant-time/backoff.js";
import { figures } from "../../schemes/grant-time/metrics.js";
import { experiment, type Experiment, type FinishedRun, type Seeds } from "../contract/index.js";

export interface Scale {
  /** B, of which phones take half on average. */
  readonly limit: number;
  readonly seconds: number;
  /** Enough that one is always free for a new request. */
  readonly devices: number;
}

export const SHORT: Scale = { limit: 20, seconds: 10_000, devices: 2_000 };
export const FULL: Scale = { limit: 500, seconds: 50_000, devices: 50_000 };

const FITTED = "the distribution of the phones' number; where the back-off series start";

/** The thesis's total load is the share of B that phones and new requests ask for. */
function requestsPerSecond({ limit }: Scale, loadPercent: number): number {
  return (limit * (loadPercent - 50)) / 100;
}

function figure(name: keyof typeof figures, times = 1) {
  return ({ measured }: FinishedRun): number => times * (figures[name](measured) ?? NaN);
}

const numbers = {
  totalLoad: figure("totalLoad", 100),
  mtcLoad: figure("mtcLoad"),
  grantRate: figure("grantRate", 100),
  arrivalRate: figure("arrivalsPerSecond"),
  delay: figure("grantDelayMs", 1 / 1_000),
  backoffCount: figure("backoffCount"),
  abandoned: figure("abandonRate", 100),
  lateRetries: figure("lateRetries"),
  skipped: ({ result }: FinishedRun) =>
    Object.values(result.groups).reduce((sum, { skipped }) => sum + skipped, 0),
};

export type NumberName = keyof typeof numbers;
export type Run = Experiment<NumberName, never>;

/** The thesis has them attach and be detached. That gives the same figures, for more CPU time. */
function machines(count: number, deadline: string, arrivals: object) {
  const traffic = [{ do: "service-request", shape: "poisson", ...arrivals }];
  return { count, priority: "low", deadline, traffic };
}

function scenarioOf({ limit, seconds }: Scale, devices: object, options: object) {
  return {
    duration: `${seconds}s`,
    drain: "0s",
    network: { radio: { model: "ideal" } },
    mme: { capacity: "unlimited", t3412: "unlimited" },
    devices,
    schemes: {
      "grant-time": { limit, background: { min: 1, max: limit - 1 }, guard: "1ms", ...options },
    },
  };
}

export type Comparison = Readonly<Record<BackoffRule, Run>>;

/** The six rules at one load. A seed gives them all the same arrivals and the same phones. */
export function compareRules(
  scale: Scale,
  loadPercent: number,
  { prefix = "load", seeds }: { prefix?: string; seeds?: Seeds } = {},
): Comparison {
  const rate = `${requestsPerSecond(scale, loadPercent)}/s`;
  const devices = { machines: machines(scale.devices, "600s", { rate }) };
  const runs = BACKOFF_RULES.map((backoff) => [
    backoff,
    experiment({
      name: `${prefix}-${loadPercent}-${backoff}`,
      scenario: scenarioOf(scale, devices, { backoff }),
      numbers,
      fitted: FITTED,
      seeds,
    }),
  ]);
  return Object.fromEntries(runs) as Comparison;
}

export type Deadlines = "mixed" | "equal";

export interface OrderComparison {
  readonly backoff: BackoffRule;
  readonly deadlines: Deadlines;
  readonly byCount: Run;
  readonly byDeadline: Run;
}

/** At 95% load: 30 s for all or, by the second in which a request is made, 10 s and 600 s. */
export function compareOrders(
  scale: Scale,
  backoff: BackoffRule,
  deadlines: Deadlines,
  seeds?: Seeds,
): OrderComparison {
  const rate = `${requestsPerSecond(scale, 95)}/s`;
  const alternating = { rate, over: "1s", every: "2s" };
  const devices =
    deadlines === "equal"
      ? { machines: machines(scale.devices, "30s", { rate }) }
      : {
          urgent: machines(scale.devices, "10s", alternating),
          patient: machines(scale.devices, "600s", { ...alternating, at: "1s" }),
        };
  const runWith = (order: string): Run =>
    experiment({
      name: `deadlines-${deadlines}-${backoff}-by-${order}`,
      scenario: scenarioOf(scale, devices, { backoff, order }),
      numbers,
      fitted: FITTED,
      seeds,
    });
  return { backoff, deadlines, byCount: runWith("count"), byDeadline: runWith("deadline") };
}
