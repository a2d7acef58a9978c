import { stringify } from "yaml";
import { backEndMetrics, groupMetrics, mmeMetrics } from "../../dist/nodes/metrics.js";
import { runVariant } from "../../dist/run/run-variant.js";
import { parseScenario } from "../../dist/scenario/load.js";

const STEP_S = 0.1;
/** The messages that follow a request, each of which may be priced. */
const FOLLOW_UPS = { attach: 6, call: 3 };

/**
 * When a core that was never idle with work waiting, and served the others first, would have
 * finished with the meters. After a restart a meter costs a request and an attach.
 */
function idealEndS({ devices, faults = [] }, { network }, measured) {
  const { followUp } = network.mme.costs;
  const [{ do: procedure }] = devices.meters.traffic;
  const restarts = faults.some((fault) => "restart" in fault);
  const [attachUnits, callUnits] = Object.values(FOLLOW_UPS).map((count) => 1 + count * followUp);
  const attaches = restarts || procedure === "attach";
  const meterUnits = (attaches ? attachUnits : callUnits) + (restarts ? 1 : 0);
  const backEnds = [network.hss, network.gateway].filter((backEnd) => backEnd && attaches);
  const perStepMax = STEP_S * Math.min(...backEnds.map((one) => one.capacityPerSecond));

  const successesOf = (group) => measured.perInterval(groupMetrics.succeeded, { group });
  const normal = measured.distributionPerInterval(mmeMetrics.queueWait, { priority: "normal" });
  const [all, meters] = [measured.perInterval(groupMetrics.succeeded), successesOf("meters")];
  // Where meters have normal priority, as in the answer to a page, only successes tell them apart.
  const isMarked = devices.meters.priority === "low" && procedure !== "trigger";
  const others = all.map((count, at) => (isMarked ? normal[at].count : count - meters[at]));
  const due = measured.perInterval(groupMetrics.requested, { group: "meters" });
  const capacity = measured.perInterval(mmeMetrics.capacity);
  let backlog = 0;
  let endS = 0;
  for (const [at, timeMs] of measured.timesMs.entries()) {
    backlog += due[at];
    if (backlog > 0) endS = timeMs / 1_000;
    const spareUnits = Math.max(0, capacity[at] * STEP_S - others[at] * callUnits);
    backlog = Math.max(0, backlog - Math.min(perStepMax, spareUnits / meterUnits));
  }
  return backlog > 0 ? undefined : endS;
}

function clearRatio({ startS, scenario }, plan, { result, measurements }) {
  const { successRate, lastSuccessMs } = result.groups.meters;
  if (successRate < 1) return undefined;
  return (lastSuccessMs / 1_000 - startS) / (idealEndS(scenario, plan, measurements) - startS);
}

/** Runs one storm under one scheme, in the virtual runtime. */
export default async function measure({ storm, scheme, seed }) {
  const schemes = scheme === "plain" ? {} : { [scheme]: {} };
  const { variants } = await parseScenario(stringify({ ...storm.scenario, schemes }), { seed });
  const [plan] = variants;
  const outcome = await runVariant(plan);
  const { groups, mme, radio } = outcome.result;
  const stormy = outcome.measurements.between(storm.startS * 1_000, plan.durationMs);
  const stormyS = plan.durationMs / 1_000 - storm.startS;
  const servers = [mmeMetrics, ...Object.values(backEndMetrics)];
  return {
    phones: groups.phones.onTimeRate,
    phonesP99Ms: groups.phones.latencyMs.p99,
    emergencies: groups.emergencies.onTimeRate,
    meters: groups.meters.successRate,
    dropped: (mme.dropped + mme.followUpsDropped) / mme.received,
    rejected: mme.rejected,
    clear: clearRatio(storm, plan, outcome),
    busy: Math.max(...servers.map(({ busy }) => stormy.total(busy))) / stormyS,
    preambles: radio.preambles,
  };
}
