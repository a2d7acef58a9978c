import { backEndMetrics } from "../../../nodes/metrics.js";
import type { BackEndName } from "../../../nodes/settings.js";
import { limit, percentileLines } from "./lines.js";
import type { Sampler } from "./sampler.js";
import type { Timeline } from "./schema.js";

export function backEndTimelines(sampler: Sampler, topic: BackEndName): Timeline[] {
  const metrics = backEndMetrics[topic];
  const outcomes = ["received", "dropped", "served", "wasted"] as const;
  return [
    {
      topic,
      title: "Load against capacity",
      note: "Wasted is what was served after the MME had given the procedure up.",
      unit: "Requests/s",
      lines: [
        ...outcomes.map((label) => ({ label, y: sampler.rate(metrics[label]) })),
        ...limit("capacity", sampler.mean(metrics.capacity)),
      ],
    },
    {
      topic,
      title: "Wait in the queue",
      note: "From a request's arrival to its start of service.",
      unit: "Wait (ms)",
      lines: percentileLines(sampler.distributions(metrics.queueWait)),
    },
  ];
}
