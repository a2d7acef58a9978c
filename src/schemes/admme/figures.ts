import type { Measurements, Metric } from "../api.js";
import { admmeMetrics } from "./metrics.js";

/** Placement takes long to settle, so the result's figures cover only the end of a run. */
const SETTLED_SHARE = 1 / 6;

type Figure = (measured: Measurements) => number | null;

/** The mean of a gauge of the control node, over the samples at which it knew of any UE. */
function meanOf(metric: Metric, scale = 1): Figure {
  return (measured) => {
    const loads = measured.perInterval(admmeMetrics.loadMax);
    const values = measured.perInterval(metric).filter((_, at) => (loads[at] ?? 0) > 0);
    return values.length > 0 ? (scale * values.reduce((a, b) => a + b)) / values.length : null;
  };
}

/** Each covers all the intervals that it is given. */
export const figuresOver = {
  rttMs: meanOf(admmeMetrics.rtt, 1_000),
  responseMs(measured) {
    const times = measured.distribution(admmeMetrics.response);
    return times.count > 0 ? times.mean : null;
  },
  switchPercent: meanOf(admmeMetrics.switchRate, 100),
  fairness: meanOf(admmeMetrics.fairness),
  activity: (measured) =>
    measured.perInterval(admmeMetrics.activity).some((activity) => activity > 0)
      ? meanOf(admmeMetrics.activity)(measured)
      : null,
  loadMax: meanOf(admmeMetrics.loadMax),
} as const satisfies Record<string, Figure>;

function settled(figure: Figure): Figure {
  return (measured) => {
    const endMs = measured.timesMs.at(-1) ?? 0;
    return figure(measured.between(endMs * (1 - SETTLED_SHARE), endMs));
  };
}

export const figures: Record<string, Figure> = {
  ...Object.fromEntries(Object.entries(figuresOver).map(([name, one]) => [name, settled(one)])),
  switches: (measured) => measured.total(admmeMetrics.switches),
};
