import { runtimeMetrics } from "../dist/kernel/runtime-metrics.js";
import { note, runLive, unlimited } from "./runs.js";
import { atMost, count } from "./table.js";

const DEVICES = 1_000_000;
const NODES = ["swarm-1", "mme-1"];
const SETTLE_S = 2;
const IDLE_S = 7;

const megabytes = (mb) => `${count(mb)} MB`;
const percent = (share) => `${Number((100 * share).toFixed(1))}%`;

/** A row for the swarm and the MME, judged by the larger. */
function eachNode(measure, valueOf, targets) {
  const values = NODES.map(valueOf);
  const result = `swarm ${targets.format(values[0])}, MME ${targets.format(values[1])}`;
  return atMost({ measure, result, value: Math.max(...values), ...targets });
}

function idleRows(when, measurements, endS) {
  const idle = measurements.between(1_000 * (endS - IDLE_S), 1_000 * endS);
  return [
    eachNode(
      `A million devices ${when}: memory`,
      (node) => Math.max(...idle.perInterval(runtimeMetrics.memory, { node })) / 1e6,
      { reach: 1_000, aim: 300, format: megabytes },
    ),
    eachNode(
      `A million devices ${when}: share of a core when idle`,
      // The median second, because the collector tidies up once after the load ends.
      (node) => idle.perInterval(runtimeMetrics.cpu, { node }).sort((a, b) => a - b)[IDLE_S >> 1],
      { reach: 0.05, format: percent },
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
      devices: { all: { count: DEVICES, start: "idle", traffic } },
    }),
  );
  const { succeeded } = result.groups.all;
  for (const reason of result.fidelity.reasons) note(`  ${reason}`);
  const seconds = (value) => `${Number(value.toFixed(1))} s`;
  return [
    atMost({
      measure: "A million devices: ready",
      result: seconds(readyS),
      value: readyS,
      reach: 15,
      format: seconds,
    }),
    ...idleRows("as they start", measurements, restS),
    ...(succeeded >= 0.999 * DEVICES
      ? idleRows("after a request each", measurements, endS)
      : [
          ["A million devices after a request each", `${count(succeeded)} succeeded`, "MISSED", ""],
        ]),
  ];
}
