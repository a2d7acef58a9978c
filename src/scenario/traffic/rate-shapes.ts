import { rate } from "../../kernel/units.js";
import { limits } from "../limits.js";
import { defineShape } from "./shape.js";

const groupRate = rate.refine(
  (perSecond) => perSecond <= limits.ratePerSecond,
  `is more than the limit of ${limits.ratePerSecond}/s`,
);

export const constant = defineShape({
  summary: "Requests evenly spaced, at a rate for the whole group.",
  keys: { rate: groupRate.describe("For the whole group.") },
  plan: (keys) => ({
    expectedBy: (offsetMs) => (keys.rate * offsetMs) / 1_000,
    *dues() {
      for (let index = 0; keys.rate > 0; index++) yield { offsetMs: (index * 1_000) / keys.rate };
    },
  }),
});

export const poisson = defineShape({
  summary: "Requests at random, at a mean rate for the whole group.",
  keys: { rate: groupRate.describe("The mean, for the whole group.") },
  plan: (keys) => ({
    expectedBy: (offsetMs) => (keys.rate * offsetMs) / 1_000,
    *dues(random) {
      let offsetMs = 0;
      while (keys.rate > 0) yield { offsetMs: (offsetMs += random.exponential(1_000 / keys.rate)) };
    },
  }),
});

export const ramp = defineShape({
  summary: "A rate for the whole group that changes linearly.",
  keys: {
    from: groupRate.prefault("0/s").describe("The rate at the start."),
    rate: groupRate.describe("The rate at the end."),
  },
  spreads: true,
  plan(keys, { overMs }) {
    const start = keys.from / 1_000;
    const slope = (keys.rate - keys.from) / 1_000 / overMs;
    const expectedBy = (offsetMs: number): number => (start + (slope * offsetMs) / 2) * offsetMs;
    return {
      expectedBy,
      *dues(random) {
        for (let due = 1 - random.next(); due < expectedBy(overMs); due++) {
          // The root of expectedBy(t) = due, in the form that also holds for a slope of 0.
          yield { offsetMs: (2 * due) / (start + Math.sqrt(start * start + 2 * slope * due)) };
        }
      },
    };
  },
});
