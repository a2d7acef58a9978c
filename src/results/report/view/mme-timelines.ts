import { mmeMetrics } from "../../../nodes/metrics.js";
import { hasExternalMme, type NetworkSettings } from "../../../nodes/settings.js";
import { across, eachOrRange, limit, percentileLines, scaled } from "./lines.js";
import { highest, type Sampler, sum } from "./sampler.js";
import type { Timeline } from "./schema.js";
import { layerOfTier, LAYER_NAMES } from "./topology.js";
import type { Labels } from "../../../kernel/instruments.js";
import { labelsOfMme } from "../../mme-result.js";

/** A burst between two samples is missed, unless the MME's record of its peak gives it away. */
function queueLengths(sampler: Sampler, labels: Labels): number[] {
  const records = sampler.peak(mmeMetrics.queueLengthPeak, labels);
  return sampler.peak(mmeMetrics.queueLength, labels).map((sampled, at) => {
    const record = records[at] ?? 0;
    return record > (records[at - 1] ?? 0) ? Math.max(record, sampled) : sampled;
  });
}

/** What only a pool or a site tree has to show. */
function sharingTimelines(sampler: Sampler, { mmes }: NetworkSettings): Timeline[] {
  if (mmes.length < 2) return [];
  const names = mmes.map(({ name }) => name);
  const registered = (node: string): number[] => sampler.mean(mmeMetrics.registered, { node });
  const tiers = [...new Set(mmes.map(({ tier }) => tier))].filter((tier) => tier !== "pool");
  return [
    {
      topic: "mme",
      title: "Requests served by each MME",
      unit: "Requests/s",
      lines: eachOrRange(names, "MMEs", (name) =>
        sampler.rate(mmeMetrics.served, hasExternalMme({ mmes }) ? { mme: name } : { node: name }),
      ),
    },
    {
      topic: "mme",
      title: "UEs registered at each MME",
      unit: "UEs",
      lines: eachOrRange(names, "MMEs", registered),
    },
    {
      topic: "mme",
      title: "UEs registered at each tier",
      unit: "UEs",
      lines: tiers.map((tier) => {
        const sites = mmes.filter((site) => site.tier === tier).map(({ name }) => registered(name));
        return { label: LAYER_NAMES[layerOfTier(tier)], y: across(sites, sum) };
      }),
    },
  ];
}

export function mmeTimelines(sampler: Sampler, network: NetworkSettings): Timeline[] {
  const names = network.mmes.map(({ name }) => name);
  const queues = network.mmes.map((site) => queueLengths(sampler, labelsOfMme(site)));
  const isExternal = hasExternalMme(network);
  const limits = names.map((node) => sampler.peak(mmeMetrics.queueLimit, { node }));
  const { costs } = network.mme;
  const hasPricedExtras = costs.followUp > 0 || costs.reject > 0;
  return [
    {
      topic: "mme",
      title: isExternal ? "Load, from outside" : "Load against capacity",
      note: isExternal
        ? "Messages that open a procedure. One counts as dropped when its device gives it up."
        : "Messages that open a procedure, at all MMEs together.",
      unit: "Requests/s",
      lines: [
        { label: "received", y: sampler.rate(mmeMetrics.received) },
        { label: "dropped", y: sampler.rate(mmeMetrics.dropped) },
        { label: "served", y: sampler.rate(mmeMetrics.served) },
        { label: "rejected", y: sampler.rate(mmeMetrics.rejected) },
        ...limit("capacity", sampler.mean(mmeMetrics.capacity)),
      ],
    },
    {
      topic: "mme",
      title: isExternal ? "Requests that wait for a first answer" : "Queue",
      note: "At each sample, and wherever it was longer than ever before.",
      unit: "Messages",
      lines: [
        { label: names.length > 1 ? "longest queue" : "waiting", y: across(queues, highest) },
        ...limit("limit", across(limits, highest)),
      ],
    },
    {
      topic: "mme",
      title: isExternal ? "Time to the first answer" : "Wait in the queue",
      note: isExternal ? undefined : "From a request's arrival to its start of service.",
      unit: "Wait (ms)",
      lines: percentileLines(sampler.distributions(mmeMetrics.queueWait)),
    },
    {
      topic: "mme",
      title: "Time spent serving",
      note: "Includes the later messages and rejects that the scenario prices.",
      unit: "Busy (%)",
      scale: "percent",
      lines: hasPricedExtras
        ? eachOrRange(names, "MMEs", (node) => scaled(sampler.rate(mmeMetrics.busy, { node }), 100))
        : [],
    },
    ...sharingTimelines(sampler, network),
  ];
}
