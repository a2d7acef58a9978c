import { describe, expect, it } from "vitest";
import { Distribution } from "../../src/kernel/distribution.js";
import { Random } from "../../src/kernel/random.js";

describe("a distribution", () => {
  const random = new Random("distribution");
  const values = Array.from({ length: 20_000 }, () => random.exponential(50));
  const of = (some: number[]) => {
    const distribution = new Distribution();
    for (const value of some) distribution.record(value);
    return distribution;
  };

  it.each([0.01, 0.5, 0.95, 0.99, 1])("gives the quantile %f within 0.5%", (fraction) => {
    const exact = values.toSorted((a, b) => a - b)[Math.ceil(fraction * values.length) - 1]!;
    expect(Math.abs(of(values).quantile(fraction) / exact - 1)).toBeLessThan(0.0051);
  });

  it("adds and subtracts without loss", () => {
    const [early, late] = [of(values.slice(0, 5_000)), of(values.slice(5_000))];
    expect(Distribution.from(early.toData()).add(late.toData()).quantile(0.9)).toBe(
      of(values).quantile(0.9),
    );
    expect(of(values).subtract(early.toData()).quantile(0.9)).toBe(late.quantile(0.9));
  });

  it("is fed by exponential draws with the mean asked for", () => {
    expect(Math.abs(of(values).mean - 50)).toBeLessThan(1.2);
  });
});
