import type { Labels } from "../../../src/kernel/instruments.js";
import { groupMetrics } from "../../../src/nodes/metrics.js";
import { startNetwork, type SteppedNetwork } from "../../support/network.js";
import { smallScenario } from "../../nodes/support/inspect.js";

/** Low-priority devices called `ues` under these schemes, with two APNs. */
export function startMachines(
  schemes: string,
  group: string,
  { network = "", mme = "", rest = "", set = [] as string[] } = {},
): Promise<SteppedNetwork> {
  const yaml = smallScenario(`priority: low, ${group}`, {
    network,
    mme: `apns: [internet, metering, alarms], ${mme}`,
    rest: `schemes: { ${schemes} }\n${rest}`,
  });
  return startNetwork(yaml, { set });
}

/** How many requests have succeeded by each of these times. */
export function succeededBy(network: SteppedNetwork, timesS: number[], labels?: Labels): number[] {
  return timesS.map((timeS) => {
    network.advanceTo(timeS * 1_000);
    return network.value(groupMetrics.succeeded, labels);
  });
}
