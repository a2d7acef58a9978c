import { expect, it } from "vitest";
import { Feedback } from "../../../src/schemes/admme/feedback.js";

function pass(rule: Feedback, periods: number, switchRate: number, fairness: number): number {
  for (let period = 0; period < periods; period++) rule.endPeriod({ switchRate, fairness });
  return rule.threshold;
}

it("lowers the threshold each ten periods while UEs switch, down to 0.5", () => {
  const rule = new Feedback();
  expect(pass(rule, 9, 0.02, 0.5)).toBe(0.9);
  expect(pass(rule, 1, 0.02, 0.5)).toBe(0.85);
  expect(pass(rule, 200, 0.02, 0.5)).toBe(0.5);
});

it("judges by the last five periods, and raises it for an uneven load, up to 0.9", () => {
  const rule = new Feedback();
  rule.moveTo(0.6);
  pass(rule, 5, 0.5, 0.4);
  expect(pass(rule, 5, 0, 0.95)).toBe(0.6);
  expect(pass(rule, 10, 0, 0.8)).toBe(0.65);
  expect(pass(rule, 200, 0, 0.8)).toBe(0.9);
});
