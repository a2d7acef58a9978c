import { expect, test } from "vitest";
import {
  duration,
  durationOrUnlimited,
  formatDuration,
  rate,
  share,
} from "../../src/kernel/units.js";

test("quantities are read in their base units, exactly", () => {
  expect(
    ["5ms", "1.1s", "30min", "2 h", "7d", "250us", 0].map((text) => duration.parse(text)),
  ).toEqual([5, 1_100, 1_800_000, 7_200_000, 604_800_000, 0.25, 0]);
  expect(["100/s", "600/min", "1800/h"].map((text) => rate.parse(text))).toEqual([100, 10, 0.5]);
  expect([0.05, "5%", "99.9%", 1].map((text) => share.parse(text))).toEqual([0.05, 0.05, 0.999, 1]);
  expect(durationOrUnlimited.parse("unlimited")).toBe(Infinity);
});

test.each([
  [duration, 5, "write 5s or 5ms"],
  [duration, "5m", "such as 5ms, 1.5s, 30min"],
  [duration, "-1s", "expected a duration"],
  [duration, "1,5s", "expected a duration"],
  [duration, "unlimited", "expected a duration"],
  [rate, 100, "write 100/s"],
  [share, 5, "5%"],
  [share, "101%", "from 0% to 100%"],
])("what is no quantity is refused with a fix (%#)", (schema, input, message) => {
  expect(schema.safeParse(input).error?.issues[0]?.message).toContain(message);
});

test("a formatted duration reads back as itself", () => {
  const values = [0, 0.5, 250, 1_500, 90_000, 3_240_000, 86_400_000];
  expect(values.map((ms) => duration.parse(formatDuration(ms)))).toEqual(values);
});
