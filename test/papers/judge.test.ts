import { expect, test } from "vitest";
import {
  combine,
  differs,
  onEverySeed,
  onMean,
  type Expectation,
} from "../../src/papers/contract/index.js";
import { judge, type Against, type Verdict } from "../../src/papers/reproduce/judge.js";
import { checkSuite } from "../../src/papers/reproduce/suite.js";
import { countRows } from "../../src/papers/reproduce/counts.js";
import { paperTable } from "../../src/papers/reproduce/table.js";

const ours = combine([], () => 0);
const mean = { band: onMean({ min: 10, max: 20 }, 2) };
const each = { band: onEverySeed({ min: 10, below: 20 }) };
const known = differs(30, mean.band, "why");

test.each<[string, Expectation, (number | null)[], boolean, Verdict]>([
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
  ["a row that differs, in its regression band", known, [15], false, "not-reproduced"],
  ["a row that differs, and has left that band", known, [25], false, "fail"],
  ["a row that differs, and has come to the published number", known, [30], false, "fail"],
  ["a row that differs, with no value", known, [null], false, "fail"],
  ["no band", {}, [null], false, "shown"],
])("%s", (_, row, values, quick, verdict) => {
  expect(judge({ label: "row", ours, ...row }, values, quick).verdict).toBe(verdict);
});

test.each<[Expectation, Against | null, number | string | null]>([
  [{ ...mean, published: 0 }, "number", 0],
  [{ ...mean, published: { about: 15 } }, "number", "about 15"],
  [{ ...mean, published: "high" }, "claim", "high"],
  [mean, "regression", null],
  [{}, null, null],
])("%j is judged against: %s", (row, against, published) => {
  expect(judge({ label: "row", ours, ...row }, [15], false)).toMatchObject({ against, published });
});

test("a row cannot pass against a published number that its band leaves out", () => {
  const suiteWith = (row: Expectation) => () =>
    checkSuite({
      seeds: { normal: 1, quick: 1 },
      experiments: [],
      rows: [{ label: "cut", ours, ...row }],
    });
  expect(suiteWith({ ...mean, published: { about: 50 } })).toThrow(
    /"cut" leaves out the published 50/,
  );
  expect(suiteWith(differs({ about: 50 }, mean.band, "why"))).not.toThrow();
  expect(suiteWith(differs(15, mean.band, "why"))).toThrow(/band contains the published 15/);
});

test("a claim whose sign only the widened band allows does not count as reproduced", () => {
  const claim = { label: "gain", ours, published: "above 0", band: onMean({ above: 0 }, 1) };
  const rows = [0.5, -0.5].map((value) => judge(claim, [value], true));
  expect(countRows(rows).claim).toMatchObject({ rows: 1, passed: 1, failed: 0 });
  const { table } = paperTable({ rows, rowsLeftOut: 0 } as never, true);
  expect(table.rows.map((cells) => cells.at(-1))).toMatchObject([
    { value: "reproduces" },
    { value: "inconclusive" },
  ]);
});
