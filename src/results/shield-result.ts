import { shieldMetrics } from "../nodes/metrics.js";
import type { NetworkSettings } from "../nodes/settings.js";
import type { Recording } from "./recording.js";
import type { VariantResult } from "./summary.js";
import { percentilesOf, ratio, rounded } from "./sums.js";

export function shieldResult(
  { mmes }: NetworkSettings,
  measured: Recording,
): Pick<VariantResult, "shield"> {
  const nodes = mmes.flatMap(({ shield }) => shield ?? []);
  if (nodes.length === 0) return {};
  const received = measured.total(shieldMetrics.received);
  const served = measured.total(shieldMetrics.served);
  const rejected = measured.total(shieldMetrics.rejected);
  const dropped = measured.total(shieldMetrics.dropped);
  // A shield that is down has no window.
  const windows = nodes
    .flatMap((node) => measured.perInterval(shieldMetrics.window, { node }))
    .filter((size) => size > 0);
  const busyMs = 1_000 * measured.total(shieldMetrics.busy);
  const shield = {
    received,
    served,
    rejected,
    dropped,
    dropRate: ratio(dropped, received),
    unserved: received - served - rejected - dropped,
    queueMax: measured.peak(shieldMetrics.queueLengthPeak),
    queueWaitMs: percentilesOf(measured.distribution(shieldMetrics.queueWait)),
    utilisation: rounded(Math.min(1, ratio(busyMs, nodes.length * measured.endMs) ?? 0), 4),
    window: {
      mean: rounded(
        ratio(
          windows.reduce((sum, size) => sum + size, 0),
          windows.length,
        ) ?? 0,
        1,
      ),
      min: windows.reduce((least, size) => Math.min(least, size), windows[0] ?? 0),
      max: measured.peak(shieldMetrics.window),
    },
    responseMs: percentilesOf(measured.distribution(shieldMetrics.response)),
  };
  return { shield };
}
