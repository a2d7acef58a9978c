import { shieldMetrics } from "../nodes/metrics.js";
import type { NetworkSettings } from "../nodes/settings.js";
import type { Recording } from "./recording.js";
import type { VariantResult } from "./summary.js";
import { percentilesOf, ratio, rounded } from "./sums.js";
import { serverFigures, utilisationOf } from "./server-figures.js";

export function shieldResult(
  { mmes }: NetworkSettings,
  measured: Recording,
): Pick<VariantResult, "shield"> {
  const nodes = mmes.flatMap(({ shield }) => shield ?? []);
  if (nodes.length === 0) return {};
  // A shield that is down has no window.
  const windows = nodes
    .flatMap((node) => measured.perInterval(shieldMetrics.window, { node }))
    .filter((size) => size > 0);
  const shield = {
    ...serverFigures(measured, shieldMetrics),
    queueMax: measured.peak(shieldMetrics.queueLengthPeak),
    utilisation: utilisationOf(measured.total(shieldMetrics.busy), nodes.length, measured.endMs),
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
