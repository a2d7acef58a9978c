import type { Measurements } from "../kernel/measurements.js";
import { accessMetrics, cellMetrics } from "../nodes/metrics.js";
import type { RadioResult } from "./summary.js";
import { ratio } from "./sums.js";

export function radioResult(measured: Measurements): RadioResult {
  const preambles = measured.total(cellMetrics.preambles);
  const collided = measured.total(cellMetrics.collided);
  return {
    preambles,
    collided,
    collisionRate: ratio(collided, preambles),
    barred: measured.total(accessMetrics.barred),
    rejected: measured.total(cellMetrics.connectionRejects),
    accessFailed: measured.total(accessMetrics.failed),
    pages: measured.total(cellMetrics.pagesSent),
    pagesDropped: measured.total(cellMetrics.pagesDropped),
  };
}
