import { accessMetrics, cellMetrics, groupMetrics, mmeMetrics } from "../../../nodes/metrics.js";
import type { NetworkSettings } from "../../../nodes/settings.js";
import { eachOrRange, eachOrRest, scaled } from "./lines.js";
import type { Sampler } from "./sampler.js";
import type { Timeline } from "./schema.js";

export function radioTimelines(sampler: Sampler, network: NetworkSettings): Timeline[] {
  const groups = network.groups.map(({ name }) => name);
  const enbs = network.cells.map(({ enb }) => enb);
  const mmes = network.mmes.map(({ name }) => name);
  return [
    {
      topic: "radio",
      title: "Random access",
      note: "All cells together. A preamble has collided when another UE chose it too.",
      unit: "Preambles/s",
      lines: [
        { label: "sent", y: sampler.rate(cellMetrics.preambles) },
        { label: "collided", y: sampler.rate(cellMetrics.collided) },
        { label: "granted", y: sampler.rate(accessMetrics.granted) },
      ],
    },
    {
      topic: "radio",
      title: "Accesses that were stopped",
      unit: "Accesses/s",
      lines: [
        { label: "barred", y: sampler.rate(accessMetrics.barred) },
        { label: "out of preambles", y: sampler.rate(accessMetrics.failed) },
        { label: "RRC connection rejected", y: sampler.rate(accessMetrics.rejected) },
      ],
    },
    {
      topic: "radio",
      title: "Devices that are barred or in random access",
      unit: "Devices",
      lines: eachOrRest(groups, (group) => sampler.mean(accessMetrics.backlog, { group })),
    },
    {
      topic: "radio",
      title: "Low-priority accesses that barring lets pass",
      unit: "Share (%)",
      scale: "percent",
      onlyIfChanging: true,
      lines: eachOrRange(enbs, "cells", (node) =>
        scaled(sampler.mean(cellMetrics.admitted, { node }), 100),
      ),
    },
    {
      topic: "radio",
      title: "Overload Start in force",
      unit: "Share of samples (%)",
      scale: "percent",
      lines: eachOrRange(mmes, "MMEs", (node) =>
        scaled(sampler.mean(mmeMetrics.overloaded, { node }), 100),
      ),
    },
    {
      topic: "paging",
      title: "Paging",
      unit: "Per second",
      lines: [
        { label: "records sent", y: sampler.rate(cellMetrics.pagesSent) },
        { label: "records dropped", y: sampler.rate(cellMetrics.pagesDropped) },
        { label: "devices woken", y: sampler.rate(groupMetrics.paged) },
        { label: "pages from MMEs", y: sampler.rate(mmeMetrics.pages) },
      ],
    },
    {
      topic: "paging",
      title: "Paging records waiting for an occasion",
      unit: "Records",
      lines: eachOrRange(enbs, "cells", (node) => sampler.peak(cellMetrics.pagesWaiting, { node })),
    },
  ];
}
