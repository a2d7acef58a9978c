import { describe, expect, it } from "vitest";
import { storm, UNHARMED } from "./aimd/storm.js";

describe("aimd-core", () => {
  it.each(["contention", "ideal"])(
    "protects the MME by rejecting, on the %s radio",
    async (model) => {
      const { verdict, result } = await storm("aimd-core: {}", [`network.radio.model=${model}`]);
      expect(verdict).toEqual(UNHARMED);
      expect(result.schemes["aimd-core"]?.rejected).toBeGreaterThan(200);
    },
  );

  it("wastes the radio when rejected devices come straight back", async () => {
    const { verdict, result } = await storm("aimd-core: { pace: false }");
    expect(verdict.dropped).toBe(0);
    expect(result.radio.preambles).toBeGreaterThan(5 * result.mme.served);
  });
});
