// The figures of a step by which a model is judged.
import type { Percentiles } from "../../results/summary.js";
import type { Observation } from "./observation.js";
import type { Step } from "./steps.js";

/** Times that differ by a few of these differ by noise. */
const NOISE_MS = 10;
/** Ten points of a share weigh as much as a time that is out by about half. */
const SHARE_WEIGHT = 4;

export interface Figure {
  readonly name: string;
  readonly unit: "share" | "ms";
  /** Null if nothing came through to be timed. */
  readonly value: number | null;
}

export function figuresOf({ procedure, calls }: Step, seen: Observation): Figure[] {
  const time = (
    name: string,
    waits: Percentiles | undefined,
    key: "mean" | "p95" = "mean",
  ): Figure => ({
    name,
    unit: "ms",
    value: waits?.count ? waits[key] : null,
  });
  return [
    { name: "succeeded", unit: "share", value: seen.succeeded / seen.requested },
    time("latency, mean", seen.latencyMs),
    time("latency, p95", seen.latencyMs, "p95"),
    ...(procedure === "attach"
      ? [
          time("wait for authentication", seen.authenticationMs),
          time("wait for security mode", seen.securityModeMs),
        ]
      : []),
    ...(calls.length > 0 ? [time("calls beside it, mean", seen.callsMs)] : []),
  ];
}

/** For a share, the difference. For a time, the difference over what was measured. */
export function errorOf({ unit, value: measured }: Figure, modelled: number | null): number | null {
  if (measured === null || modelled === null) return null;
  return unit === "share" ? modelled - measured : (modelled - measured) / (measured + NOISE_MS);
}

/** Large misses grow slowly, so that one figure that no model can meet does not spoil the rest. */
export function residualOf({ unit, value: measured }: Figure, modelled: number | null): number {
  if (measured === null || modelled === null) return 0;
  const miss =
    unit === "share"
      ? SHARE_WEIGHT * (modelled - measured)
      : Math.log((modelled + NOISE_MS) / (measured + NOISE_MS));
  return unit === "share" ? miss : Math.asinh(4 * miss) / 4;
}
