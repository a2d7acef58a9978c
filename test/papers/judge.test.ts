import { expect, test } from "vitest";
import { combine, onEverySeed, onMean, type Row } from "../../src/papers/contract/index.js";
import { judge, type Verdict } from "../../src/papers/reproduce/judge.js";

const mean = { band: onMean({ min: 10, max: 20 }, 2) };
const each = { band: onEverySeed({ min: 10, below: 20 }) };
const known = { known: { as: "model-difference", reason: "why" } } as const;

test.each<[string, Partial<Row>, (number | null)[], boolean, Verdict]>([
  ["a mean on the edge", mean, [15, 25], false, "pass"],
  ["a mean outside", mean, [15, 26], false, "fail"],
  ["one quick seed within three deviations", mean, [26], true, "pass"],
  ["one quick seed beyond them", mean, [26.1], true, "fail"],
  ["four quick seeds within half of that", mean, [7, 7, 7, 7], true, "pass"],
  ["four quick seeds beyond it", mean, [6, 7, 7, 7], true, "fail"],
  ["a wild seed, which must not widen its own band", mean, [15, 15, 900], true, "fail"],
  ["a seed with no value", mean, [15, null], false, "fail"],
  ["every seed inside", each, [10, 19.9], false, "pass"],
  ["one seed on an open edge, quick or not", each, [12, 20], true, "fail"],
  ["a known miss", { ...mean, ...known }, [30], false, "model-difference"],
  ["a known miss that is in its band after all", { ...mean, ...known }, [15], false, "pass"],
  ["a known miss with no band", known, [30], false, "model-difference"],
  ["no band", {}, [null], false, "shown"],
])("%s", (_, row, values, quick, verdict) => {
  const ours = combine([], () => 0);
  expect(judge({ label: "row", ours, ...row }, values, quick).verdict).toBe(verdict);
});
