import type { Metric } from "../../../kernel/instruments.js";
import { groupMetrics, mmeMetrics } from "../../../nodes/metrics.js";
import type { NetworkSettings } from "../../../nodes/settings.js";
import { eachOrRest, LINES_MAX, percentileLines } from "./lines.js";
import type { Sampler } from "./sampler.js";
import type { Line, Timeline } from "./schema.js";

const REQUEST_RATES = [
  ["Requests that fell due", groupMetrics.requested],
  ["Requests that succeeded", groupMetrics.succeeded],
  ["Requests that failed", groupMetrics.failed],
  ["Requests skipped with no device free", groupMetrics.skipped],
] as const;

function latencyTimelines(sampler: Sampler, groups: readonly string[]): Timeline[] {
  const timeline = (title: string, labels = {}): Timeline => ({
    topic: "latency",
    title,
    note: "From due time to success, of the requests that succeeded at that moment.",
    unit: "Latency (ms)",
    scale: "wide",
    lines: percentileLines(sampler.distributions(groupMetrics.latency, labels)),
  });
  return [
    ...(groups.length > LINES_MAX ? [timeline("Latency, all groups together")] : []),
    ...groups.slice(0, LINES_MAX).map((group) => timeline(`Latency of ${group}`, { group })),
  ];
}

/** What the devices saw. */
export function groupTimelines(sampler: Sampler, network: NetworkSettings): Timeline[] {
  const groups = network.groups.map(({ name }) => name);
  const levels = (gauge: Metric): Line[] =>
    eachOrRest(groups, (group) => sampler.mean(gauge, { group }));
  const causes = sampler.measured.labelValues(groupMetrics.rejects, "cause").sort();
  return [
    ...REQUEST_RATES.map(([title, counter]): Timeline => ({
      topic: "outcomes",
      title,
      unit: "Requests/s",
      lines: eachOrRest(groups, (group) => sampler.rate(counter, { group })),
    })),
    {
      topic: "outcomes",
      title: "Requests under way or waiting",
      unit: "Requests",
      lines: levels(groupMetrics.pending),
    },
    {
      topic: "outcomes",
      title: "Registered devices",
      unit: "Devices",
      onlyIfChanging: true,
      lines: levels(groupMetrics.registered),
    },
    ...latencyTimelines(sampler, groups),
    {
      topic: "backoff",
      title: "Devices in back-off",
      note: "Their request waits for T3346 or T3396.",
      unit: "Devices",
      lines: levels(groupMetrics.held),
    },
    {
      topic: "backoff",
      title: "NAS rejects by cause",
      unit: "Rejects/s",
      lines: eachOrRest(causes, (cause) => sampler.rate(groupMetrics.rejects, { cause })),
    },
    {
      topic: "mobility",
      title: "Updates, handovers and context transfers",
      unit: "Procedures/s",
      lines: [
        { label: "tracking area updates", y: sampler.rate(groupMetrics.updates) },
        { label: "handovers", y: sampler.rate(groupMetrics.handovers) },
        { label: "context transfers", y: sampler.rate(mmeMetrics.transfers, { direction: "in" }) },
      ],
    },
  ];
}
