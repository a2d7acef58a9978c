// The process behind `runVirtual`.
import { runVariant } from "../dist/run/run-variant.js";
import { parseScenario } from "../dist/scenario/load.js";
import { groupMetrics } from "../dist/nodes/metrics.js";

async function measure(scenario) {
  const { variants } = await parseScenario(JSON.stringify(scenario));
  const before = process.cpuUsage();
  const { result, measurements } = await runVariant(variants[0]);
  const { user, system } = process.cpuUsage(before);
  return { result, updates: measurements.total(groupMetrics.updates), cpuS: (user + system) / 1e6 };
}

const { scenario, warmUp } = JSON.parse(process.argv[2]);
await measure(warmUp);
const measured = await measure(scenario);
const rssMb = (process.resourceUsage().maxRSS * 1_024) / 1e6;
process.send({ ...measured, rssMb }, () => process.disconnect());
