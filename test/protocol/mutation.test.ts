import { expect, it } from "vitest";
import { mutationRun, type Tally } from "./support/mutation.js";

it("reads or refuses any damaged message, and can send what it answers", () => {
  const tally: Tally = {};
  mutationRun(1)(15_000, tally);
  for (const outcome of ["read", "malformed", "unsupported"]) {
    expect(tally[outcome], outcome).toBeGreaterThan(500);
  }
});
