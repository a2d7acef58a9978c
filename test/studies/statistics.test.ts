import { expect, test } from "vitest";
import { estimate, studentT95 } from "../../src/studies/statistics.js";

test.each([
  [1, 12.7062],
  [2, 4.3027],
  [3, 3.1824],
  [4, 2.7764],
  [19, 2.093],
  [120, 1.9799],
  [999, 1.9623],
])("Student's t with %i degrees of freedom is %f", (degrees, tabulated) => {
  expect(studentT95(degrees)).toBeCloseTo(tabulated, 3);
});

test("an estimate has the sample deviation and the t interval of the seeds with a value", () => {
  const { n, mean, sd, ci95 } = estimate([2, null, 4, NaN, 6]);
  expect({ n, mean, sd }).toEqual({ n: 3, mean: 4, sd: 2 });
  expect(ci95).toBeCloseTo(4.968, 3);
});

test("one seed has no spread, and equal seeds have exactly none", () => {
  expect(estimate([7])).toEqual({ n: 1, mean: 7, sd: null, ci95: null });
  expect(estimate([0.1, 0.1, 0.1])).toEqual({ n: 3, mean: 0.1, sd: 0, ci95: 0 });
  expect(estimate([null]).mean).toBeNull();
});
