import type { Measurements } from "../kernel/measurements.js";
import { nameOfWindow } from "../nodes/common/request-tally.js";
import { backEndMetrics, mmeMetrics, shieldMetrics, windowMetrics } from "../nodes/metrics.js";
import type { TimeWindow } from "../nodes/settings.js";
import { requestFigures } from "./group-result.js";
import { radioResult } from "./radio-result.js";
import { serverFigures, type ServerMetrics } from "./server-figures.js";

/** By their keys in a result. */
export const SERVER_METRICS: ReadonlyMap<string, ServerMetrics> = new Map(
  Object.entries<ServerMetrics>({ mme: mmeMetrics, shield: shieldMetrics, ...backEndMetrics }),
);

/** The part of a result that `path` leads into, over one window. Empty if nothing fell into it. */
export function figuresInWindow(
  measured: Measurements,
  [part = "", group = "", figure]: readonly string[],
  window: TimeWindow,
): object {
  if (part === "groups") {
    const labels = { group, window: nameOfWindow(window) };
    const figures = requestFigures(measured, windowMetrics, labels);
    return figures.requested > 0 || figure === "requested" ? { groups: { [group]: figures } } : {};
  }
  const within = measured.between(window.fromMs, window.toMs);
  if (within.timesMs.length === 0) return {};
  const server = SERVER_METRICS.get(part);
  return server ? { [part]: serverFigures(within, server) } : { radio: radioResult(within) };
}
