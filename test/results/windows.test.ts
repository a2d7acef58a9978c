import { expect, test } from "vitest";
import { parseScenario } from "../../src/scenario/load.js";
import { simulateOne } from "../support/simulate.js";

const withRules = (rules, more = "") => `
  duration: 10s
  drain: 10s
  network: { radio: { model: ideal } }
  devices: { m: { count: 100, traffic: [{ do: service-request, shape: constant, rate: 10/s }] } }
  thresholds: ${JSON.stringify(rules)}
  ${more}
`;

async function valuesOf(rules, more) {
  const { result } = await simulateOne(withRules(rules, more));
  return result.thresholds.map(({ value }) => value);
}

test("a request counts where it fell due, not where it ended", async () => {
  const values = await valuesOf(
    [
      "groups.m.failed > 0 from 2s to 4s",
      "groups.m.failed > 0 from 4s",
      "groups.m.successRate > 0 from 1s to 3s",
      "groups.*.requested > 0 to 2.55s",
      "groups.m.failures.timeout > 0 from 3.5s",
      "mme.received > 0 from 5s to 7s",
    ],
    "faults: [{ at: 1.95s, impair: s1, loss: 100%, for: 2s }]",
  );
  expect(values).toEqual([20, 0, 0.5, 26, 5, 20]);
});

test("what a restarted swarm held has failed in its window too", async () => {
  const faults =
    "faults: [{ at: 1.95s, impair: s1, loss: 100%, for: 1s }, { at: 4s, restart: swarm-1 }]";
  const rules = ["groups.m.failures.restart > 0 to 2.5s", "groups.m.pending > 0 to 2.5s"];
  expect(await valuesOf(rules, faults)).toEqual([5, 0]);
});

test("a window in which nothing fell due passes nothing", async () => {
  const { result } = await simulateOne(withRules(["groups.m.failed == 0 from 10ms to 20ms"]));
  expect(result.thresholds).toMatchObject([{ value: null, ok: false }]);
});

test.each([
  ["groups.m.successRate > 99% from 10s", "has nothing to measure after 10s"],
  ["groups.m.successRate > 99% from 5s to 5s", "the window must end after it begins"],
  ["groups.m.successRate > 99% from 5", "expected a window such as from 60s"],
  ["groups.m.registered > 1 from 5s", "is of the whole run; with a window, choose from"],
  ["fidelity.ok == true from 5s", "a window is for groups, radio, mme"],
  ["mme.dropped == 0 from 5100ms", "is sampled every 250ms"],
  ["hss.dropped == 0", "needs hss: {} in this variant"],
])("%s is refused", async (rule, message) => {
  await expect(parseScenario(withRules([rule]))).rejects.toThrow(message);
});
