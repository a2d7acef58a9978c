import { stringify } from "yaml";
import { groupMetrics, mmeMetrics } from "../../dist/nodes/metrics.js";
import { runVariant } from "../../dist/run/run-variant.js";
import { parseScenario } from "../../dist/scenario/load.js";

const STEP_S = 0.1;

/**
 * When an MME that was never idle with work waiting, and served the phones first, would have
 * finished with the meters. After a restart a meter costs a request and an attach.
 */
function idealEndS(measured, unitsPerMeter, isPaged) {
  const due = measured.perInterval(groupMetrics.requested, { group: "meters" });
  const capacity = measured.perInterval(mmeMetrics.capacity);
  const normal = measured.distributionPerInterval(mmeMetrics.queueWait, { priority: "normal" });
  // A meter's answer to a page has normal priority too.
  const phones = isPaged
    ? measured.perInterval(groupMetrics.succeeded, { group: "phones" })
    : normal.map(({ count }) => count);
  let backlog = 0;
  let endS = 0;
  for (const [at, timeMs] of measured.timesMs.entries()) {
    backlog += due[at] * unitsPerMeter;
    if (backlog > 0) endS = timeMs / 1_000;
    backlog = Math.max(0, backlog - Math.max(0, capacity[at] * STEP_S - phones[at]));
  }
  return backlog > 0 ? undefined : endS;
}

function clearRatio({ startS, scenario }, { result, measurements }) {
  if (result.groups.meters.successRate < 1) return undefined;
  const restarts = scenario.faults?.some((fault) => "restart" in fault);
  const isPaged = scenario.devices.meters.traffic.some((entry) => entry.do === "trigger");
  const succeeded = measurements.perInterval(groupMetrics.succeeded, { group: "meters" });
  const endS = measurements.timesMs[succeeded.findLastIndex((count) => count > 0)] / 1_000;
  return (endS - startS) / (idealEndS(measurements, restarts ? 2 : 1, isPaged) - startS);
}

/** Runs one storm under one scheme, in the virtual runtime. */
export default async function measure({ storm, scheme, seed }) {
  const schemes = scheme === "plain" ? {} : { [scheme]: {} };
  const { variants } = await parseScenario(stringify({ ...storm.scenario, schemes }), { seed });
  const outcome = await runVariant(variants[0]);
  const { groups, mme, radio } = outcome.result;
  const stormy = outcome.measurements.between(storm.startS * 1_000, variants[0].durationMs);
  return {
    phones: groups.phones.successRate,
    phonesP99Ms: groups.phones.latencyMs.p99,
    meters: groups.meters.successRate,
    dropped: mme.dropped / mme.received,
    rejected: mme.rejected,
    clear: clearRatio(storm, outcome),
    busy: stormy.total(mmeMetrics.busy) / (variants[0].durationMs / 1_000 - storm.startS),
    preambles: radio.preambles,
  };
}
