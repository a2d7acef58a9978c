import { availableParallelism } from "node:os";
import { groupMetrics } from "../dist/nodes/metrics.js";
import { note, runLive, runVirtual, unlimited } from "./runs.js";
import { count } from "./table.js";

const RAMP_S = 3;
const HELD_S = 10;
const SUCCESS_MIN = 0.999;
const P99_MS_MAX = 250;
const IDLE_DEVICES = 50_000;

const STEP = 1.25;
const RESOLUTION = 1.12;
const TRIALS_MAX = 8;
/** How much more CPU a request takes live than virtually, near the highest rate. */
const LIVE_COST = { "service-request": 2.4, attach: 1.7 };

/** Each attach is a new device's first, so that all run AKA. */
function groupOf(procedure, requests, traffic) {
  const devices = procedure === "attach" ? requests : Math.min(requests, IDLE_DEVICES);
  return { count: Math.ceil(devices), traffic: [{ do: procedure, ...traffic }] };
}

/** Requests for each second of CPU, in the virtual runtime. */
export async function virtualRate(procedure, requests, { network, checkout } = {}) {
  const scenarioOf = (size) =>
    unlimited({
      duration: `${size / 10_000}s`,
      network,
      devices: { held: groupOf(procedure, size, { shape: "constant", rate: "10000/s" }) },
    });
  const { result, cpuS } = await runVirtual(scenarioOf(requests), scenarioOf(15_000), checkout);
  return result.groups.held.succeeded / cpuS;
}

/** Where a search for the live rate starts. Three processes can use no more than three cores. */
export function estimateLive(procedure, virtualPerSecond) {
  return (virtualPerSecond * Math.min(3, availableParallelism())) / LIVE_COST[procedure];
}

/** Why a run's rate does not count; nothing if it does. */
function objectionTo({ interrupted, groups, fidelity }) {
  const { successRate, latencyMs } = groups.held;
  if (interrupted) return "the backlog passed one second's requests";
  if (successRate < SUCCESS_MIN) return `${(100 * successRate).toFixed(2)}% succeeded`;
  if (latencyMs.p99 >= P99_MS_MAX) return `p99 is ${count(latencyMs.p99)} ms`;
  return fidelity.ok ? undefined : fidelity.reasons[0];
}

/** The result of a live run at this rate, if the rate counts. */
export async function tryRate(procedure, transport, rate, mme) {
  const traffic = (shape, atS, overS) => ({
    shape,
    rate: `${rate}/s`,
    at: `${atS}s`,
    over: `${overS}s`,
  });
  const scenario = unlimited({
    duration: `${RAMP_S + HELD_S}s`,
    network: { transport },
    mme,
    devices: {
      "warm-up": groupOf(procedure, rate * RAMP_S, traffic("ramp", 0, RAMP_S)),
      held: groupOf(procedure, rate * HELD_S, traffic("constant", RAMP_S, HELD_S)),
    },
  });
  const { result } = await runLive(scenario, ({ readings }) =>
    readings.some(({ name, value }) => name === groupMetrics.pending.name && value > rate),
  );
  const objection = objectionTo(result);
  const cpu = Object.entries(result.nodes).map(
    ([node, { cpuSeconds }]) => `${node} ${count((1e6 * cpuSeconds) / result.mme.served)} µs`,
  );
  const held = `held, p99 ${count(result.groups.held.latencyMs.p99)} ms`;
  note(
    `  ${procedure}, ${transport ?? "external"}, ${count(rate)}/s: ${objection ?? held} (${cpu.join(", ")})`,
  );
  return objection === undefined ? result : undefined;
}

/** The highest rate for which `attempt` gave a result, with that result. The rate is 0 if none. */
export async function searchRate(estimate, attempt) {
  let best = { rate: 0 };
  let failed = Infinity;
  let next = estimate;
  for (let trial = 0; trial < TRIALS_MAX && failed / best.rate > RESOLUTION; trial++) {
    const rate = Number(next.toPrecision(3));
    const result = await attempt(rate);
    if (result === undefined) failed = rate;
    else best = { rate, result };
    const step = trial < 2 ? STEP : STEP ** 2;
    if (failed === Infinity) next = rate * step;
    else next = best.rate === 0 ? rate / step : Math.sqrt(best.rate * failed);
  }
  return best;
}
