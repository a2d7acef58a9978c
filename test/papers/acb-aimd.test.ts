import { describe, expect, it } from "vitest";
import { paper } from "../../src/papers/acb-aimd/paper.js";
import { during, mean, Trace } from "../../src/papers/acb-aimd/trace.js";
import { MAIN, published, scenarioOf } from "../../src/papers/acb-aimd/workload.js";
import { checkSuite } from "../../src/papers/reproduce/suite.js";
import { plansOf, simulateOne } from "../support/simulate.js";

const TOGETHER = { ...MAIN, burstsAtS: [0, 0] } as const;

async function firstSeconds(schemes: object): Promise<Trace> {
  const { measurements } = await simulateOne(JSON.stringify(scenarioOf(TOGETHER, 3, schemes)));
  return new Trace(measurements, TOGETHER);
}

describe("the experiments of Alavikia and Ghasemi", () => {
  it("are valid scenarios, and all that the rows need", async () => {
    checkSuite(paper.standard);
    for (const { scenario } of paper.standard.experiments) {
      expect(await plansOf(JSON.stringify(scenario))).toHaveLength(1);
    }
  });

  it("hold the queue at 80 under the joint scheme as published", async () => {
    const trace = await firstSeconds({ aimd: published });
    expect(mean(during(trace.queue, 2.2, 3))).toBeCloseTo(80, -1);
    expect(trace.dropped + trace.rejected()).toBe(0);
    expect(trace.finish).toBeNull();
    // A report to each of the two cells in every frame, and by now a new factor in nearly each.
    expect(mean(during(trace.feedback, 2, 3))).toBe(2);
    expect(mean(during(trace.barringUpdates, 0, 0.2))).toBe(0);
    expect(mean(during(trace.barringUpdates, 2.5, 3))).toBeCloseTo(2, 0);
  });

  it("fill the buffer of 150 under RAN-only barring, and share out every drop", async () => {
    const trace = await firstSeconds({ acb: published });
    expect(Math.max(...trace.queue)).toBe(150);
    expect(trace.dropped).toBeGreaterThan(500);
    expect(Math.max(...trace.feedback)).toBe(0);
    expect(trace.droppedOf(1) + trace.droppedOf(2)).toBeCloseTo(trace.dropped);
  });
});
