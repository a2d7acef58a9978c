import { expect, it } from "vitest";
import { aimdMetrics } from "../../../src/schemes/aimd/metrics.js";
import { expectNothingHeld } from "../../nodes/support/inspect.js";
import { startNetwork } from "../../support/network.js";

it.each(["aimd", "acb"])("%s asks again when the end of a backlog goes untold", async (scheme) => {
  const network = await startNetwork(`
    duration: 1min
    mme: { t3412: unlimited }
    schemes: { ${scheme}: { backlog: exact } }
    devices:
      meters: { count: 300, priority: low, traffic: [{ do: attach, shape: instant, at: 1s }] }`);
  network.advanceTo(1_030);
  expect(network.value(aimdMetrics.backlog)).toBeGreaterThan(100);
  network.restart("swarm-1");
  network.advanceTo(60_000);
  expect(network.value(aimdMetrics.backlog)).toBe(0);
  expectNothingHeld(network);
});
