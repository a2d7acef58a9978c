import { z } from "zod";
import { duration, type NetworkSettings, positiveDuration, wholeNumber } from "../api.js";

const PERIOD_MS_BY_DEFAULT = 1_000;
const GAP_MS_LEAST = 10;
const PROBES_PER_PERIOD = 30;
const PROBE_GAP_MS_LEAST = 200;

const threshold = z.union([z.number().min(0).max(1), z.enum(["off", "feedback"])], {
  error: "expected a number from 0 to 1, off or feedback",
});
const interval = positiveDuration.refine(
  (ms) => ms >= GAP_MS_LEAST,
  `must be ${GAP_MS_LEAST}ms or longer`,
);

export const options = z.strictObject({
  policy: z
    .enum(["attractor", "central", "nearest", "round-robin", "two-choices"])
    .default("attractor")
    .describe("How a UE's ADMME is chosen: by attractor selection, or by one of four baselines."),
  delayWeight: z
    .number()
    .min(0)
    .max(1)
    .default(0.3)
    .describe("The paper's rho: 1 heeds delay alone, and 0 load alone."),
  threshold: threshold
    .default(0.6)
    .describe("The activity that the control node calls good enough: a number, off or feedback."),
  changes: z
    .array(
      z.strictObject({
        at: duration.describe("When the control node makes the change."),
        threshold: threshold.describe("The threshold from then on."),
      }),
    )
    .max(100)
    .default([])
    .describe("Later thresholds, in order of time."),
  repeatEvery: interval
    .optional()
    .describe("After this long, the threshold and its changes begin again; by default never."),
  load: z
    .enum(["node", "admme"])
    .default("node")
    .describe("Whether a candidate's load is that of its whole site, or its own."),
  period: interval
    .optional()
    .describe("How often sites report; by default as often as devices update, or else 1s."),
  probeEvery: interval
    .optional()
    .describe("How often a site probes its parent; by default period/30, but 200ms at least."),
  beta: z.number().min(0).max(100).default(10).describe("The depth of an attractor."),
  gamma: z.number().min(0).max(100).default(10).describe("How sharply that depth needs activity."),
  epsilon: z.number().min(0).max(100).default(2).describe("The exponent of the delay activity."),
  window: wholeNumber(1, 16).default(5).describe("Delay samples kept for each site."),
  gain: z.number().min(0).max(1_000).default(30).describe("The slope of the control sigmoid."),
  noise: z.number().min(0).max(100).default(1).describe("The noise's standard deviation."),
});

export type Options = z.output<typeof options>;
export type Threshold = Options["threshold"];

export function periodMsOf({ period }: Options, network: NetworkSettings): number {
  return period ?? Math.max(GAP_MS_LEAST, network.updatePeriodMs ?? PERIOD_MS_BY_DEFAULT);
}

export function probeGapMsOf({ probeEvery }: Options, periodMs: number): number {
  const leastMs = Math.min(periodMs, PROBE_GAP_MS_LEAST);
  return probeEvery ?? Math.max(leastMs, periodMs / PROBES_PER_PERIOD);
}
