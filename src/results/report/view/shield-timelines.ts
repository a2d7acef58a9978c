import { shieldMetrics } from "../../../nodes/metrics.js";
import { CLASSES } from "../../../nodes/shield/request.js";
import { percentileLines } from "./lines.js";
import type { Sampler } from "./sampler.js";
import type { Timeline } from "./schema.js";

export function shieldTimelines(sampler: Sampler): Timeline[] {
  const outcomes = ["received", "dropped", "served", "rejected"] as const;
  return [
    {
      topic: "shield",
      title: "Requests at the shield",
      note: "Served means passed on to the MME.",
      unit: "Requests/s",
      lines: outcomes.map((label) => ({ label, y: sampler.rate(shieldMetrics[label]) })),
    },
    {
      topic: "shield",
      title: "Window",
      note: "How many procedures may be under way at the MMEs, and how many are.",
      unit: "Procedures",
      lines: [
        { label: "window", y: sampler.mean(shieldMetrics.window) },
        { label: "under way", y: sampler.mean(shieldMetrics.inFlight) },
      ],
    },
    {
      topic: "shield",
      title: "Queue by class",
      unit: "Requests",
      lines: CLASSES.map((label) => ({
        label,
        y: sampler.peak(shieldMetrics.queueLength, { class: label }),
      })),
    },
    {
      topic: "shield",
      title: "The MME's response time",
      note: "From any message of a procedure to the MME's next.",
      unit: "Response (ms)",
      lines: percentileLines(sampler.distributions(shieldMetrics.response)),
    },
  ];
}
