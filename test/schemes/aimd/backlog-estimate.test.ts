import { expect, it } from "vitest";
import { BacklogEstimate } from "../../../src/schemes/aimd/backlog-estimate.js";

it("keeps the backlog estimate within its bounds for a vanishing barring factor", () => {
  const estimate = new BacklogEstimate(10);
  estimate.onSlot({ slot: 1, idle: 53, single: 1, collided: 0, granted: 1, lowChance: 5e-324 });
  expect(estimate.devices).toBe(0);
  estimate.onRequest(true);
  expect(estimate.devices).toBe(10);
});
