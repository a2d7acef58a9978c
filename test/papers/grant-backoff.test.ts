import { describe, expect, it } from "vitest";
import { compareRules, SHORT } from "../../src/papers/grant-backoff/experiments.js";
import { paper } from "../../src/papers/grant-backoff/paper.js";
import { checkSuite } from "../../src/papers/reproduce/suite.js";
import type { BackoffRule } from "../../src/schemes/grant-time/backoff.js";
import { plansOf, simulateOne } from "../support/simulate.js";

const runs = compareRules({ ...SHORT, seconds: 30, devices: 150 }, 95);

async function figuresOf(rule: BackoffRule, set: string[] = []) {
  const { result } = await simulateOne(JSON.stringify(runs[rule].scenario), { set });
  return result.schemes["grant-time"]!;
}

describe("the experiments of Tsai", () => {
  it("are valid scenarios at the full scale too, and all that the rows need", async () => {
    for (const suite of [paper.standard, paper.full!]) {
      checkSuite(suite);
      expect(await plansOf(JSON.stringify(suite.experiments.at(-1)!.scenario))).toHaveLength(1);
    }
  });

  it("give the same figures when machines attach and their window detaches them", async () => {
    const attaching = ["devices.machines.traffic.0.do=attach", "devices.machines.hold=1s"];
    const figures = await figuresOf("binary");
    expect(figures.backoffCount).toBeGreaterThan(0.2);
    expect(await figuresOf("binary", attaching)).toEqual(figures);
  });
});
