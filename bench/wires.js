// What a procedure costs on each wire, and on protobuf in another checkout of stormbed.
import { virtualRate } from "./rates.js";
import { note } from "./runs.js";

const ROUNDS = 5;
const PROCEDURES = [
  { procedure: "service-request", label: "A service request", requests: 60_000 },
  { procedure: "attach", label: "An attach", requests: 20_000 },
];

/** The least CPU time of each setup, in µs. They take turns, so that all meet the same machine. */
async function costsOf({ procedure, requests }, setups) {
  const costs = setups.map(() => Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [at, setup] of setups.entries()) {
      costs[at] = Math.min(costs[at], 1e6 / (await virtualRate(procedure, requests, setup)));
    }
    note(`  ${procedure}: ${costs.map((cost) => cost.toFixed(1)).join(", ")} µs`);
  }
  return costs;
}

function ratioRow(measure, cost, yardstick) {
  const ratio = (cost / yardstick).toFixed(2);
  return [measure, `${ratio} × (${cost.toFixed(1)} against ${yardstick.toFixed(1)} µs)`];
}

/** `baseline` is the folder of another checkout, already built. */
export async function wireRows(baseline) {
  const setups = [{}, { network: { wire: "3gpp" } }, ...(baseline ? [{ checkout: baseline }] : [])];
  const rows = [];
  for (const load of PROCEDURES) {
    const [protobuf, standard, before] = await costsOf(load, setups);
    rows.push(ratioRow(`${load.label}: 3GPP wire against protobuf`, standard, protobuf));
    if (before) rows.push(ratioRow(`${load.label}: against the baseline`, protobuf, before));
  }
  return rows;
}
