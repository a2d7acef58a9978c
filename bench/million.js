import { runtimeMetrics } from "../dist/kernel/runtime-metrics.js";
import { note, runLive, unlimited } from "./runs.js";
import { count } from "./table.js";

const DEVICES = 1_000_000;
const NODES = ["swarm-1", "mme-1"];
const SETTLE_S = 2;
const IDLE_S = 7;

const megabytes = (mb) => `${count(mb)} MB`;
const percent = (share) => `${Number((100 * share).toFixed(1))}%`;

function eachNode(measure, valueOf, format) {
  const [swarm, mme] = NODES.map(valueOf).map(format);
  return [measure, `swarm ${swarm}, MME ${mme}`];
}

function idleRows(when, measurements, endS) {
  const idle = measurements.between(1_000 * (endS - IDLE_S), 1_000 * endS);
  return [
    eachNode(
      `A million devices ${when}: memory`,
      (node) => Math.max(...idle.perInterval(runtimeMetrics.memory, { node })) / 1e6,
      megabytes,
    ),
    eachNode(
      `A million devices ${when}: share of a core when idle`,
      // The median second, because the collector tidies up once after the load ends.
      (node) => idle.perInterval(runtimeMetrics.cpu, { node }).sort((a, b) => a - b)[IDLE_S >> 1],
      percent,
    ),
  ];
}

/** A device takes memory from its first use, so this measures before and after each has had one. */
export async function millionRows(requestsPerSecond) {
  const restS = SETTLE_S + IDLE_S;
  const busyS = Math.ceil(DEVICES / requestsPerSecond);
  const endS = restS + busyS + restS;
  note(`  a million devices each make a request, in ${busyS} s`);
  const traffic = [{ do: "service-request", shape: "uniform", at: `${restS}s`, over: `${busyS}s` }];
  const { result, measurements, readyS } = await runLive(
    unlimited({
      duration: `${endS}s`,
      sampleEvery: "1s",
      mme: { t3412: "unlimited" },
      devices: { all: { count: DEVICES, start: "idle", traffic } },
    }),
  );
  const { succeeded } = result.groups.all;
  for (const reason of result.fidelity.reasons) note(`  ${reason}`);
  const seconds = (value) => `${Number(value.toFixed(1))} s`;
  return [
    ["A million devices: ready", seconds(readyS)],
    ...idleRows("as they start", measurements, restS),
    ...(succeeded >= 0.999 * DEVICES
      ? idleRows("after a request each", measurements, endS)
      : [["A million devices after a request each", `only ${count(succeeded)} succeeded`]]),
  ];
}
