// The figures of a step by which a model is judged.
import type { Percentiles } from "../../results/summary.js";
import type { Observation } from "./observation.js";
import type { Step } from "./steps.js";

/** Times that differ by a few of these differ by noise. */
const NOISE_MS = 10;
/** Ten points of a share weigh as much as a time that is out by about half. */
const SHARE_WEIGHT = 4;
/** Storms last, so what a core does in a burst counts for less, but for the gaps between answers. */
const BURST_WEIGHT = 0.3;

export const SUCCEEDED = "succeeded";
export const MEAN_LATENCY = "mean latency";

export interface Figure {
  readonly name: string;
  readonly unit: "share" | "ms";
  readonly weight: number;
  /** Null if nothing came through to be timed. */
  readonly value: number | null;
}

export function figuresOf({ kind, procedure, calls }: Step, seen: Observation): Figure[] {
  const weight = kind === "burst" ? BURST_WEIGHT : 1;
  const time = (name: string, waits: Percentiles | undefined): Figure => ({
    ...{ name, unit: "ms", weight },
    value: waits?.count ? waits.mean : null,
  });
  const { count, p95, mean } = seen.latencyMs;
  const share = seen.succeeded / seen.requested;
  return [
    { name: SUCCEEDED, unit: "share", weight: SHARE_WEIGHT * weight, value: share },
    time(MEAN_LATENCY, seen.latencyMs),
    {
      name: "p95 less the mean",
      unit: "ms",
      weight: 1,
      value: count ? Math.max(0, p95 - mean) : null,
    },
    ...(procedure === "attach"
      ? [
          time("wait for authentication", seen.authenticationMs),
          time("wait for security mode", seen.securityModeMs),
        ]
      : []),
    ...(calls.length > 0 ? [time("latency of calls beside it", seen.callsMs)] : []),
  ];
}

/** For a share, the difference. For a time, the difference over what was measured. */
export function errorOf({ unit, value: measured }: Figure, modelled: number | null): number | null {
  if (measured === null || modelled === null) return null;
  return unit === "share" ? modelled - measured : (modelled - measured) / (measured + NOISE_MS);
}

/** Large misses grow slowly, so that one figure that no model can meet does not spoil the rest. */
export function residualOf(figure: Figure, modelled: number | null): number {
  const { unit, weight, value: measured } = figure;
  if (measured === null || modelled === null) return 0;
  if (unit === "share") return weight * (modelled - measured);
  return (weight * Math.asinh(4 * Math.log((modelled + NOISE_MS) / (measured + NOISE_MS)))) / 4;
}
