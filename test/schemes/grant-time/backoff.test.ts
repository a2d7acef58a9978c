import { describe, expect, it } from "vitest";
import { Random } from "../../../src/kernel/random.js";
import { backoffLengthOf, type BackoffRule } from "../../../src/schemes/grant-time/backoff.js";

function lengths(rule: BackoffRule, count: number, bound = 32): number[] {
  const lengthAfter = backoffLengthOf(rule, bound, new Random(1));
  return Array.from({ length: count }, (_, at) => lengthAfter(at + 1));
}

describe("the back-off length after each reject at a point", () => {
  it.each<[BackoffRule, number[]]>([
    ["heuristic", [1, 1, 1]],
    ["binary", [2, 4, 8, 16, 32, 64, 128]],
    ["bounded-binary", [2, 4, 8, 16, 32, 1, 2, 4, 8, 16, 32, 1]],
    ["fibonacci", [1, 2, 3, 5, 8, 13, 21, 34, 55]],
    ["bounded-fibonacci", [1, 2, 3, 5, 8, 13, 21, 1, 1, 2, 3]],
  ])("follows the series of %s", (rule, series) => {
    expect(lengths(rule, series.length)).toEqual(series);
  });

  it("is any whole number up to the bound under random", () => {
    expect(new Set(lengths("random", 200, 4))).toEqual(new Set([1, 2, 3, 4]));
  });

  it.each<BackoffRule>(["bounded-binary", "bounded-fibonacci", "random"])(
    "is always 1 under %s with a bound of 1",
    (rule) => expect(lengths(rule, 4, 1)).toEqual([1, 1, 1, 1]),
  );
});
