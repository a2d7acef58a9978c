import { expect, test } from "vitest";
import { runVariant } from "../../src/run/run-variant.js";
import { loadScenario } from "../../src/scenario/load.js";
import { refusalOf } from "./support.js";

test.each(["metastable", "congested-hss", "reboot-loop", "unmarked-machines"])(
  "%s shows what its thresholds say",
  { timeout: 60_000 },
  async (name) => {
    for (const plan of (await loadScenario(name)).variants) {
      const { thresholds } = (await runVariant(plan)).result;
      expect(thresholds.length).toBeGreaterThan(0);
      expect(
        thresholds.filter(({ ok }) => !ok),
        plan.variant,
      ).toEqual([]);
    }
  },
);

test.each([
  ["faults: [{ at: 0s, capacity: 5/s, node: hss-1 }]", "", "add hss: {} to the scenario"],
  ["faults: [{ at: 0s, capacity: 5/s, node: enb-1 }]", "", "enb-1 has no capacity"],
  ["mme: { address: 192.0.2.2 }\nhss: {}", "", "an external one has its own"],
  ["mme: { address: 192.0.2.2, staleAfter: 1s }", "", "describes stormbed's own MME"],
  ["gateway: { timeout: 5min }", "", "longer than the limit of 1min"],
  ["", "ignores: [baring]", "barring"],
  ["", "timers: { t3411: 0s }", "must be 10ms or more"],
  ["", "provisioned: false, start: idle", "cannot be registered"],
])("%s %s is refused", async (section, keys, message) => {
  const yaml = `duration: 1s\n${section}\ndevices: { a: { count: 1, ${keys} } }`;
  expect(await refusalOf(yaml)).toContain(message);
});
