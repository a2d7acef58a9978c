// What a shield adds to a procedure that it does not hold back.
import { runLive, unlimited } from "../runs.js";
import { count } from "../table.js";

async function run(procedure, perSecond, shield) {
  const traffic = [{ do: procedure, shape: "constant", rate: `${perSecond}/s` }];
  const devices = { all: { count: 10 * perSecond, traffic } };
  return (await runLive(unlimited({ duration: "10s", network: { wire: "3gpp" }, shield, devices })))
    .result;
}

export async function shieldRows() {
  const medianMs = async (shield) =>
    (await run("service-request", 200, shield)).groups.all.latencyMs.p50;
  const [plainMs, shieldedMs] = [await medianMs(false), await medianMs({})];
  const addedMs = shieldedMs - plainMs;
  const { nodes, mme } = await run("attach", 500, {});
  const cpuUs = (node) => (1e6 * nodes[node].cpuSeconds) / mme.served;
  const [own, others] = [cpuUs("shield-1"), cpuUs("enb-1") + cpuUs("swarm-1")];
  const ms = (value) => `${value.toFixed(2)} ms`;
  const times = (value) => `${value.toFixed(2)} ×`;
  return [
    ["A shield: added to the median service request", `${ms(addedMs)} (to ${ms(plainMs)})`],
    [
      "A shield: CPU for an attach, against the eNodeB and swarm",
      `${times(own / others)} (${count(own)} against ${count(others)} µs)`,
    ],
  ];
}
