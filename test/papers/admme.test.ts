import { expect, test } from "vitest";
import { atActivity } from "../../src/papers/admme/holding.js";
import { simulateOne } from "../support/simulate.js";

test("the experiment with one UE holds the activity at the value that it names", async () => {
  const { result } = await simulateOne(JSON.stringify(atActivity(0.8, 120).scenario));
  expect(result.schemes.admme?.activity).toBeCloseTo(0.8, 6);
  expect(result.schemes.admme?.switches).toBeGreaterThan(40);
});
