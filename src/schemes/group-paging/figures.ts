// The paper's Table III. Rates are shares from 0 to 1.
import {
  accessMetrics,
  APP_SERVER,
  cellMetrics,
  Distribution,
  groupMetrics,
  type Labels,
  type Measurements,
  type Metric,
} from "../api.js";
import { occasionsIn } from "./capacity.js";
import { pagingMetrics, RETRANSMISSIONS_LABEL_MAX, type DeviceClass } from "./metrics.js";

export type Figure = (measured: Measurements) => number | null;

function over(part: number, whole: number): number | null {
  return whole > 0 ? part / whole : null;
}

function groupsOf(measured: Measurements, kind: DeviceClass): string[] {
  return measured.labelValues(pagingMetrics.triggers, "group", { class: kind });
}

export function totalOf(
  measured: Measurements,
  kind: DeviceClass,
  metric: Metric,
  labels?: Labels,
): number {
  const totals = groupsOf(measured, kind).map((group) =>
    measured.total(metric, { ...labels, group }),
  );
  return totals.reduce((sum, total) => sum + total, 0);
}

/** How many grants took no retransmission, how many took one, and so on. */
export function grantsByRetransmissions(measured: Measurements, kind: DeviceClass): number[] {
  return Array.from({ length: RETRANSMISSIONS_LABEL_MAX + 1 }, (_, count) =>
    measured.total(pagingMetrics.grants, { class: kind, retransmissions: String(count) }),
  );
}

/** Triggers that have ended without a page having woken their device. */
export function unpagedOf(measured: Measurements, kind: DeviceClass): number {
  const total = (metric: Metric, labels?: Labels) => totalOf(measured, kind, metric, labels);
  const unpaged = total(pagingMetrics.triggers) - total(groupMetrics.paged);
  return Math.max(0, Math.min(unpaged, total(groupMetrics.failed, { node: APP_SERVER })));
}

function figuresOf(kind: DeviceClass) {
  const total = (measured: Measurements, metric: Metric) => totalOf(measured, kind, metric);
  return {
    pagingFailureRate: (measured) =>
      over(unpagedOf(measured, kind), total(measured, pagingMetrics.triggers)),
    accessFailureRate: (measured) =>
      over(total(measured, accessMetrics.failed), total(measured, accessMetrics.started)),
    waitMs: (measured) => {
      const waits = new Distribution();
      for (const group of groupsOf(measured, kind)) {
        waits.add(
          measured.distribution(groupMetrics.latency, { group, node: APP_SERVER }).toData(),
        );
      }
      return over(waits.sum, waits.count);
    },
    retransmissions: (measured) =>
      over(total(measured, accessMetrics.retransmissions), total(measured, accessMetrics.granted)),
    retransmissionsP90: (measured) => {
      let left = 0.9 * total(measured, accessMetrics.granted);
      if (left === 0) return null;
      return grantsByRetransmissions(measured, kind).findIndex((grants) => (left -= grants) <= 0);
    },
  } satisfies Record<string, Figure>;
}

/** Chunks that close in one sample interval each count with their mean size. */
function chunkMedian(measured: Measurements): number | null {
  const devices = measured.perInterval(pagingMetrics.chunked);
  const intervals = measured
    .perInterval(pagingMetrics.chunks)
    .flatMap((chunks, at) => (chunks > 0 ? { chunks, size: (devices[at] ?? 0) / chunks } : []))
    .sort((one, other) => one.size - other.size);
  let left = measured.total(pagingMetrics.chunks) / 2;
  return intervals.find(({ chunks }) => (left -= chunks) < 0)?.size ?? null;
}

function ofHistogram(metric: Metric, read: "mean" | "max"): Figure {
  return (measured) => {
    const distribution = measured.distribution(metric);
    return distribution.count > 0 ? distribution[read] : null;
  };
}

const machine = figuresOf("machine");
const phone = figuresOf("phone");

export const figures = {
  machinePagingFailureRate: machine.pagingFailureRate,
  machineAccessFailureRate: machine.accessFailureRate,
  machineWaitMs: machine.waitMs,
  machineRetransmissions: machine.retransmissions,
  machineRetransmissionsP90: machine.retransmissionsP90,
  phonePagingFailureRate: phone.pagingFailureRate,
  phoneAccessFailureRate: phone.accessFailureRate,
  phoneWaitMs: phone.waitMs,
  phoneRetransmissions: phone.retransmissions,
  phoneRetransmissionsP90: phone.retransmissionsP90,
  pagingCollisionRate: (measured) => {
    const cells = measured.labelValues(cellMetrics.pagesSent, "cell").length;
    const occasions = cells * occasionsIn(measured.timesMs.at(-1) ?? 0);
    return over(measured.total(cellMetrics.occasionsOverfull), occasions);
  },
  accessCollisionRate: (measured) => {
    const opportunities = measured.perInterval(pagingMetrics.opportunities);
    const collisions = measured
      .perInterval(cellMetrics.collisions)
      .filter((_, at) => opportunities[at]);
    const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
    return over(sum(collisions), sum(opportunities));
  },
  completionMs: ofHistogram(pagingMetrics.activation, "max"),
  waitFromChunkMs: ofHistogram(pagingMetrics.answer, "mean"),
  adaptationMs: ofHistogram(pagingMetrics.adaptation, "mean"),
  chunkMedian,
  records: (measured) => measured.total(cellMetrics.pagesSent),
} satisfies Record<string, Figure>;
