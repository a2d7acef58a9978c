import type { UeProcedure } from "../../nodes/settings.js";
import type { Observation } from "./observation.js";
import type { Step } from "./steps.js";

/** A steady step has saturated the MME if the wait grew by this share of its length. */
const SATURATED_SHARE = 0.12;

export interface Sample {
  readonly step: Step;
  readonly seen: Observation;
}

export const isWhole = ({ seen }: Sample): boolean => seen.succeeded === seen.requested;

export function lightOf(samples: readonly Sample[]): Observation | undefined {
  return samples.find(({ step }) => step.kind === "light")?.seen;
}

export function samplesOf(
  samples: readonly Sample[],
  kind: Sample["step"]["kind"],
  procedure: UeProcedure,
): Sample[] {
  return samples.filter(({ step }) => step.kind === kind && step.procedure === procedure);
}

/** The largest that lost nothing, or else the one of which most came through. */
export function bestBurst(samples: readonly Sample[], procedure: UeProcedure): Sample | undefined {
  const merit = ({ seen }: Sample): number =>
    seen.succeeded + (seen.succeeded === seen.requested ? 1e6 : 0);
  const bursts = samplesOf(samples, "burst", procedure).filter(({ seen }) => seen.succeeded > 0);
  return bursts.toSorted((a, b) => merit(b) - merit(a))[0];
}

/** The requests a second that a steady step got through; undefined if the MME kept up with it. */
export function saturatedRate(sample: Sample, samples: readonly Sample[]): number | undefined {
  const { step, seen } = sample;
  const light = lightOf(samples);
  const unloadedMs = (step.procedure === "attach" ? light?.latencyMs : light?.callsMs)?.p50 ?? 0;
  const backlogMs = Math.max(0, seen.latencyMs.p95 - unloadedMs);
  if (isWhole(sample) && backlogMs < SATURATED_SHARE * step.overMs) return undefined;
  return (1_000 * Math.max(1, seen.succeeded)) / (step.overMs + backlogMs);
}
