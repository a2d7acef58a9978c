import { expect, test } from "vitest";
import { MINIMAL, planOf, refusalOf } from "./support.js";

const schemes = [{ name: "gate", figures: { waitMs: () => 0, fairness: () => 0 } }];
const withRule = (rule: string): string =>
  `${MINIMAL}schemes: { gate: {} }\nthresholds:\n  - ${rule}`;

test.each([
  ["groups.phones.successRate > 99.9%", ">", 0.999],
  ["groups.phones.latencyMs.p99<=1.5s", "<=", 1_500],
  ["mme.queueWaitMs.mean < 250", "<", 250],
  ["nodes.mme-1.cpuSeconds < 2min", "<", 120],
  ["fidelity.ok == true", "==", true],
  ["schemes.gate.waitMs != 2s", "!=", 2_000],
  ["schemes.gate.fairness >= 0.9", ">=", 0.9],
])("%s", async (rule, comparison, value) => {
  const path = /^[\w.-]+/.exec(rule)?.[0].split(".");
  const { thresholds } = await planOf(withRule(rule), { schemes });
  expect(thresholds).toEqual([{ rule, path, comparison, value }]);
});

test("a star stands for each node", async () => {
  const { thresholds } = await planOf(withRule("nodes.*.rssMbMax < 500"), { schemes });
  expect(thresholds.map(({ rule }) => rule)).toEqual(
    ["swarm-1", "enb-1", "mme-1"].map((node) => `nodes.${node}.rssMbMax < 500`),
  );
});

test.each([
  ["groups.phones.sucessRate > 0.9", "did you mean successRate?"],
  ["groups.constructor.failed == 0", 'groups has no "constructor"'],
  ["groups.phones.latencyMs < 1s", "add one of .mean"],
  ["groups.phones.successRate > 99", "from 0% to 100%"],
  ["groups.phones.successRate > 100%", "can never be above"],
  ["mme.dropped < 1%", "with no unit"],
  ["mme.dropped < 0", "can never be below"],
  ["mme.dropped = 0", "the comparisons are"],
  ["mmes.mme-2.served > 0", 'mmes has no "mme-2"'],
  ["fidelity.twin == agrees", "write fidelity.ok == true"],
  ["continuation.mme.dropped == 0", 'has no "continuation"'],
  ["fidelity.ok > true", "== or !="],
  ["schemes.gate.fairnes > 0", "did you mean fairness?"],
])("%s is refused", async (rule, message) => {
  expect(await refusalOf(withRule(rule), { schemes })).toContain(message);
});
