import { expect, test } from "vitest";
import { schemeFigureText } from "../../src/results/scheme-figure-text.js";

test.each([
  ["feedbackDelayMsMean", 0.64235, "feedback delay mean", "0.64 ms"],
  ["heldSeconds", 12.5, "held", "12.5 s"],
  ["targetPerSecond", 33.333, "target", "33.3/s"],
  ["rejected", 1_234, "rejected", "1234"],
  ["lostMsgs", null, "lost msgs", "not measured"],
])("%s reads as words and a unit", (name, value, label, text) => {
  expect(schemeFigureText(name, value)).toEqual({ label, text });
});
