import { describe, expect, it } from "vitest";
import { INSTANT, storm, UNHARMED } from "./aimd/storm.js";

const CROWDED = ["network.cells=1", "network.radio.preambles=6", "mme.capacity=unlimited", INSTANT];

describe("acb", () => {
  it("faces a crowd that random access does not survive", async () => {
    expect((await storm("", CROWDED)).verdict.meters).toBeLessThan(0.5);
  });

  it.each(["estimated", "exact"])("lets everyone through with the %s backlog", async (backlog) => {
    expect((await storm(`acb: { backlog: ${backlog} }`, CROWDED)).verdict).toEqual(UNHARMED);
  });

  it("does nothing for the MME", async () => {
    expect((await storm("acb: {}")).verdict.dropped).toBeGreaterThan(100);
  });

  it("refuses the ideal radio", async () => {
    await expect(storm("acb: {}", ["network.radio.model=ideal"])).rejects.toThrow(/contention/);
  });
});
