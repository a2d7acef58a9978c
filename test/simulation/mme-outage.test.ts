import { expect, it } from "vitest";
import { runVariant } from "../../src/runtime/run-variant.js";
import { loadScenario } from "../../src/scenario/load.js";

it("mme-outage meets its thresholds in every variant", async () => {
  const { variants } = await loadScenario("mme-outage");
  expect(variants.map(({ variant }) => variant)).toEqual([
    "plain",
    "overload-start",
    "aimd",
    "adaptive",
  ]);
  for (const plan of variants) {
    const { thresholds } = (await runVariant(plan)).result;
    expect(thresholds).not.toEqual([]);
    expect(thresholds.filter(({ ok }) => !ok)).toEqual([]);
  }
}, 600_000);
