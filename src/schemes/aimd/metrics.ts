import type { Distribution } from "../../kernel/distribution.js";
import type { Metric } from "../../kernel/instruments.js";
import type { Measurements } from "../../kernel/measurements.js";

const metric = (name: string, help: string): Metric => ({ name: `stormbed_aimd_${name}`, help });

export const aimdMetrics = {
  allowance: metric("allowance_per_second", "Low-priority requests that the cell may forward."),
  backlog: metric("backlog", "Low-priority devices that the eNodeB takes to be waiting."),
  turnedAway: metric("rejected_total", "Connections rejected for exceeding the allowance."),
  capacity: metric("capacity_per_second", "Requests that the MME takes itself to serve."),
  feedbackDelay: metric("feedback_delay_seconds", "Half the feedback's round trip."),
} as const;

function ofDelay(scheme: string, read: (delays: Distribution) => number) {
  return (measured: Measurements): number | null => {
    const delays = measured.distribution(aimdMetrics.feedbackDelay, { scheme });
    return delays.count > 0 ? read(delays) : null;
  };
}

export function loopFigures(scheme: string) {
  return {
    feedbackDelayMsMean: ofDelay(scheme, (delays) => delays.mean),
    feedbackDelayMsP99: ofDelay(scheme, (delays) => delays.quantile(0.99)),
    rejected: (measured: Measurements) => measured.total(aimdMetrics.turnedAway, { scheme }),
  };
}
