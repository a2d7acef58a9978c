import type { Distribution, Measurements, Metric, Scheme } from "../api.js";

export const aimdMetrics = {
  allowance: {
    name: "stormbed_aimd_allowance_per_second",
    help: "Low-priority requests that the cell may forward in a second.",
  },
  backlog: {
    name: "stormbed_aimd_backlog",
    help: "The eNodeB's estimate of how many low-priority devices wait.",
  },
  turnedAway: {
    name: "stormbed_aimd_rejected_total",
    help: "Connections rejected for exceeding the allowance.",
  },
  capacity: {
    name: "stormbed_aimd_capacity_per_second",
    help: "The MME's estimate of how many requests it can serve in a second.",
  },
  feedbackSent: {
    name: "stormbed_aimd_feedback_sent_total",
    help: "Feedback messages that the MME sent to eNodeBs.",
  },
  feedbackDelay: {
    name: "stormbed_aimd_feedback_delay_seconds",
    help: "One-way delay of the feedback between MME and eNodeB: half its round trip.",
  },
} as const satisfies Record<string, Metric>;

function ofDelay(scheme: string, read: (delays: Distribution) => number) {
  return (measured: Measurements): number | null => {
    const delays = measured.distribution(aimdMetrics.feedbackDelay, { scheme });
    return delays.count > 0 ? read(delays) : null;
  };
}

export function loopFigures(scheme: string): Scheme["figures"] {
  return {
    feedbackDelayMsMean: ofDelay(scheme, (delays) => delays.mean),
    feedbackDelayMsP99: ofDelay(scheme, (delays) => delays.quantile(0.99)),
    rejected: (measured: Measurements) => measured.total(aimdMetrics.turnedAway, { scheme }),
  };
}
