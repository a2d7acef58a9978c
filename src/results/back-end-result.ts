import { backEndMetrics } from "../nodes/metrics.js";
import { BACK_ENDS, type BackEndName, type NetworkSettings } from "../nodes/settings.js";
import type { Recording } from "./recording.js";
import { serverFigures, utilisationOf } from "./server-figures.js";
import type { BackEndResult, VariantResult } from "./summary.js";
import { percentilesOf, tabulate } from "./sums.js";

export const BACK_END_TITLES = { hss: "HSS", gateway: "Gateway" } as const;

function backEndResult(measured: Recording, name: BackEndName): BackEndResult {
  const metrics = backEndMetrics[name];
  return {
    ...serverFigures(measured, metrics),
    queueMax: measured.peak(metrics.queueLengthPeak),
    utilisation: utilisationOf(measured.total(metrics.busy), 1, measured.endMs),
    timedOut: measured.total(metrics.timedOut),
    wasted: measured.total(metrics.wasted),
    responseMs: percentilesOf(measured.distribution(metrics.response)),
  };
}

export function backEndResults(
  network: NetworkSettings,
  measured: Recording,
): Pick<VariantResult, BackEndName> {
  const names = BACK_ENDS.filter((name) => network[name] !== undefined);
  return tabulate(names, (name) => backEndResult(measured, name));
}
