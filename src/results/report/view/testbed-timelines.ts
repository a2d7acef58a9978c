import { runtimeMetrics } from "../../../kernel/runtime-metrics.js";
import { nodeMetrics } from "../../../nodes/metrics.js";
import { eachOrRange, LINES_MAX, percentileLines, quantiles, scaled } from "./lines.js";
import type { Sampler } from "./sampler.js";
import type { Timeline } from "./schema.js";

/** How the testbed itself fared. A virtual run has no CPU, lag or memory to show. */
export function testbedTimelines(sampler: Sampler): Timeline[] {
  const { cpu, lag, memory, datagramsLost, sendErrors, messagesImpaired } = runtimeMetrics;
  const nodes = sampler.measured.labelValues(cpu, "node").sort();
  return [
    {
      topic: "fidelity",
      title: "CPU",
      unit: "Share of a core (%)",
      lines: eachOrRange(nodes, "nodes", (node) => scaled(sampler.rate(cpu, { node }), 100)),
    },
    {
      topic: "fidelity",
      title: "Timer lag",
      note: "How late a node got round to its timers; for a single node, the 99th percentile.",
      unit: "Lag (ms)",
      lines:
        nodes.length > LINES_MAX
          ? percentileLines(sampler.distributions(lag))
          : nodes.map((node) => ({
              label: node,
              y: quantiles(sampler.distributions(lag, { node }), 0.99),
            })),
    },
    {
      topic: "fidelity",
      title: "Resident memory",
      unit: "Memory (MB)",
      lines: eachOrRange(nodes, "nodes", (node) =>
        scaled(sampler.peak(memory, { node }), 2 ** -20),
      ),
    },
    {
      topic: "fidelity",
      title: "Losses",
      unit: "Per second",
      lines: [
        { label: "messages lost by the scenario's design", y: sampler.rate(messagesImpaired) },
        { label: "datagrams lost", y: sampler.rate(datagramsLost) },
        { label: "messages that a node discarded", y: sampler.rate(nodeMetrics.discarded) },
        { label: "send errors", y: sampler.rate(sendErrors) },
      ],
    },
  ];
}
