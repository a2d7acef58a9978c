import { mmeMetrics } from "../../nodes/metrics.js";
import { backoffMetrics } from "../../schemes/nas-backoff/metrics.js";
import { releaseMetrics } from "../../schemes/congestion-release/metrics.js";
import {
  experiment,
  type Curve,
  type Experiment,
  type FinishedRun,
  type Seeds,
} from "../contract/index.js";

/** The sum of the paper's fixed delays. Our links have none, so it is added once. */
const FIXED_DELAYS_S = 0.0451;
const REPORT_GAP_S = 10;
/** By then a device has failed to report with a chance of e^-18. */
const ALL_CAUGHT_S = 18 * REPORT_GAP_S;
export const DEVICES = 1_000;
export const CAPACITY = 200;
const PHONE_RATE = 20;
const T3346_S = 1_800;
const T3396_S = 3_600;
/** Background traffic begins this long before a wave, and lasts this long beyond its window. */
const LEAD_S = 5;
const TAIL_S = 25;
/** Those rejected again come back a timer later, as a wave that may be rejected in its turn. */
const WAVES_MAX = 5;

const FITTED = "every device is caught at the start of the congestion";

const network = { radio: { model: "ideal" }, paging: { cycle: "1280ms" } };
const seconds = (amount: number): string => `${amount}s`;
const reports = { do: "service-request", shape: "exponential", period: seconds(REPORT_GAP_S) };

/** Null unless every device was held and its held report has been delivered. */
function delayS({ measured, plan }: FinishedRun): number | null {
  const delays = measured.distribution(backoffMetrics.delay);
  const machines = plan.network.groups.find(({ name }) => name === "machines");
  return delays.count === machines?.count ? delays.mean / 1_000 + FIXED_DELAYS_S : null;
}

interface PaperRun {
  readonly name: string;
  readonly layer: "mm" | "sm";
  readonly recoveryS: number;
  readonly release: boolean;
  readonly timer?: { readonly min: string; readonly max: string };
  readonly devices?: number;
}

/** The paper's own setting: an MME of unlimited capacity. */
export function paperRun({
  name,
  layer,
  recoveryS,
  release,
  timer,
  devices = DEVICES,
}: PaperRun): Experiment<"delayS", never> {
  const forced = [{ for: seconds(recoveryS) }];
  const backoff =
    layer === "mm"
      ? { forced, t3346: timer ?? seconds(T3346_S) }
      : { forced, apns: ["internet"], t3396: seconds(T3396_S) };
  const procedure = layer === "mm" ? "service-request" : "bearer-request";
  return experiment({
    name,
    scenario: {
      duration: seconds(ALL_CAUGHT_S),
      drain: "2h",
      sampleEvery: "10min",
      network,
      mme: { capacity: "unlimited", t3412: "unlimited" },
      devices: {
        machines: { count: devices, priority: "low", traffic: [{ ...reports, do: procedure }] },
      },
      schemes: { "nas-backoff": backoff, "congestion-release": release && { window: "0s" } },
    },
    numbers: { delayS },
    fitted: FITTED,
  });
}

export type Storm = Experiment<
  "delayS" | "peak" | "againPercent" | "phoneWaitS" | "releases" | "windowS",
  "received"
>;

export interface StormRun {
  readonly name: string;
  readonly alpha?: number;
  /** W in seconds, or how the MME is to work it out. Without it there is no release. */
  readonly window?: number | "given-load" | "measured-load";
  readonly again?: boolean;
  readonly queueWaitS?: number;
  readonly devices?: number;
  readonly seeds?: Seeds;
}

function releaseOptions({ window, again = false }: StormRun, normalRate: number) {
  if (window === undefined) return false;
  const releases = again ? "unlimited" : 1;
  if (window === "measured-load") return { releases };
  if (window === "given-load") return { releases, normalRate: `${normalRate}/s` };
  return { releases, window: seconds(window) };
}

/** When the devices first return, and for how long the waves that matter last. */
function wavesOf({ alpha = 0.5, window, again, devices = DEVICES }: StormRun, normalRate: number) {
  const recoveryS = Math.round(alpha * T3346_S);
  if (window === undefined) return { recoveryS, firstS: T3346_S, forS: 6 * REPORT_GAP_S, times: 1 };
  const windowS = typeof window === "number" ? window : devices / (0.9 * CAPACITY - normalRate);
  const overflows = !again && typeof window === "number" && window < REPORT_GAP_S;
  const forS = Math.ceil(windowS) + (again ? 2 : 1) * TAIL_S;
  return { recoveryS, firstS: recoveryS, forS, times: overflows ? WAVES_MAX : 1 };
}

/**
 * A finite MME that also carries phones. Between the waves its queue is all but empty and the
 * traffic has no memory, so unless `continuous`, there is traffic only round each wave.
 */
export function stormRun(run: StormRun, continuous: boolean): Storm {
  const { name, seeds, devices = DEVICES, queueWaitS = 1 } = run;
  const normalRate = PHONE_RATE + devices / REPORT_GAP_S;
  const { recoveryS, firstS, forS, times } = wavesOf(run, normalRate);
  const durationS = firstS + (times - 1) * T3346_S + forS;
  const atWaves = { at: seconds(firstS - LEAD_S), over: seconds(LEAD_S + forS) };
  const during = continuous ? {} : { ...atWaves, every: seconds(T3346_S), times };
  const catching = continuous ? [] : [{ ...reports, over: seconds(ALL_CAUGHT_S) }];
  const calls = { do: "service-request", shape: "poisson", rate: `${PHONE_RATE}/s`, ...during };
  const received = ({ measured }: FinishedRun, fromS: number, toS: number): number[] =>
    measured.between(fromS * 1_000, toS * 1_000).perInterval(mmeMetrics.received);

  return experiment({
    name,
    seeds,
    fitted: FITTED,
    scenario: {
      duration: seconds(durationS),
      drain: "2h",
      sampleEvery: "1s",
      network,
      mme: { capacity: `${CAPACITY}/s`, queue: "unlimited", t3412: "unlimited" },
      devices: {
        machines: {
          count: devices,
          priority: "low",
          traffic: [...catching, { ...reports, ...during }],
        },
        phones: { count: 1_000, traffic: [calls] },
      },
      schemes: {
        "nas-backoff": {
          forced: [{ for: seconds(recoveryS) }],
          queueWait: seconds(queueWaitS),
          t3346: seconds(T3346_S),
        },
        "congestion-release": releaseOptions(run, normalRate),
      },
    },
    numbers: {
      delayS,
      peak: (finished) => Math.max(...received(finished, recoveryS, Infinity)),
      againPercent: ({ measured }) => (100 * measured.total(backoffMetrics.heldAgain)) / devices,
      phoneWaitS: ({ measured }) =>
        measured.distribution(mmeMetrics.queueWait, { priority: "normal" }).max / 1_000,
      releases: ({ measured }) => measured.total(releaseMetrics.releases),
      windowS: ({ measured }) => measured.distribution(releaseMetrics.window).max / 1_000,
    },
    curves: {
      received(finished): Curve {
        const y = received(finished, firstS - LEAD_S, firstS + TAIL_S);
        return { x: y.map((_, at) => at + 1 - LEAD_S), y };
      },
    },
  });
}
