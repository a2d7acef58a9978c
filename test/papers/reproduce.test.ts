import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtInPaper, PAPER_NAMES } from "../../src/papers/registry.js";
import { reproduce, type ReproduceOptions } from "../../src/papers/reproduce/reproduce.js";
import { InlinePool } from "../studies/support.js";
import { temporaryFolder } from "../support/cli.js";
import { simulateOne } from "../support/simulate.js";

const toy = { name: "toy", moduleUrl: new URL("toy-paper.ts", import.meta.url).href };

async function reproduceToy(options: ReproduceOptions = {}, pool = new InlinePool()) {
  const out = temporaryFolder();
  const { result } = await reproduce([toy], { ...options, out }, pool);
  const paper = result.papers.toy!;
  const rows = Object.fromEntries(paper.rows.map((row) => [row.label, row]));
  return { result, paper, rows, read: (name: string) => readFileSync(join(out, name), "utf8") };
}

test("rows combine experiments over the seeds that they share, and a miss fails", async () => {
  const { result, rows } = await reproduceToy();
  expect(rows).toMatchObject({
    seed: { values: [1, 2, 3], mean: 2, sd: 1, verdict: "shown" },
    cut: { mean: 75, verdict: "fail" },
    order: { mean: 3, verdict: "pass" },
    best: { mean: 6, verdict: "not-reproduced" },
    slow: { values: [1] },
  });
  expect(result).toMatchObject({ ok: false, interrupted: false });
});

test("rows are counted by what they are judged against, and inherit what is fitted", async () => {
  const { result, paper, rows } = await reproduceToy({ seeds: 1 });
  const none = { rows: 1, passed: 0, passedFitted: 0, differing: 0, failed: 0 };
  expect(paper.counts).toEqual({
    number: { ...none, failed: 1 },
    claim: { ...none, differing: 1 },
    regression: { ...none, passed: 1, passedFitted: 1 },
  });
  expect(result.counts).toEqual(paper.counts);
  expect(rows).toMatchObject({ seed: { fitted: null }, cut: { fitted: "the queue" } });
});

test("--quick runs fewer seeds, leaves slow experiments out and widens the bands", async () => {
  const { result, paper, rows } = await reproduceToy({ quick: true });
  expect(paper).toMatchObject({ seeds: { "queue-3": 1, "queue-6": 1 }, rowsLeftOut: 1 });
  expect(rows.cut).toMatchObject({ widenedBy: 3, verdict: "pass" });
  expect(rows.best?.verdict).toBe("not-reproduced");
  expect(result.ok).toBe(true);
});

test("the files hold the rows, the curves and scenarios that give the same figures", async () => {
  const { result, read } = await reproduceToy({ quick: true });
  expect(JSON.parse(read("reproduction.json"))).toEqual(result);
  expect(read("rows.csv")).toContain("toy,,cut,70,false,1,75,,,mean,,76,pass");
  expect(read("curves.csv")).toMatch(/^toy,Served,long,1,1,7,,$.*^toy,Served,dropped,3,1,4,,$/ms);
  expect(read("rows.md")).toContain(
    "| order | regression | – | 3 | > 0, each seed | in band, fitted (2) |",
  );
  expect(read("rows.md")).toContain("| cut | number | 70 | 75 | ≤ 76 | inconclusive, fitted (1) |");
  expect(read("rows.md")).toContain("| A published claim in words | 1 | 0 | 0 | 1 | 0 |");
  expect(read("rows.md")).toContain("Ours is from seed 1.");
  expect(read("report.html")).toContain("no independent confirmation: the queue; a|b.");
  expect(read("report.html")).toContain("Published claims that reproduce: 0 of 1");
  expect((await simulateOne(read("scenarios/toy/queue-3.yaml"))).result.mme.dropped).toBe(4);
});

test.each<[ReproduceOptions, Record<string, number>]>([
  [{ only: ["queue-6"], seeds: 2 }, { "queue-6": 2 }],
  [
    { only: ["Q*6"], seeds: 1 },
    { "queue-6": 1, "queue-60": 1 },
  ],
  [{ full: true }, { "queue-100": 1 }],
])("%j chooses the experiments %j", async (options, seeds) => {
  expect((await reproduceToy(options)).paper.seeds).toEqual(seeds);
});

test("a pattern that matches nothing is refused with the names to choose from", async () => {
  await expect(reproduceToy({ only: ["x"] })).rejects.toThrow(/queue-3, queue-6, queue-60/);
});

test("after an interruption, a row that lacks seeds gets no verdict", async () => {
  const { result, rows } = await reproduceToy({}, new InlinePool(4));
  expect(result).toMatchObject({ ok: false, interrupted: true });
  expect(rows).toMatchObject({ seed: { n: 3 }, order: { n: 1, verdict: "incomplete" } });
});

test.each(PAPER_NAMES)("%s is well formed, and its quick run has a band to fail", async (name) => {
  const prepare = async (options: ReproduceOptions) => {
    const all = { ...options, out: temporaryFolder() };
    return (await reproduce([builtInPaper(name)], all, new InlinePool(0))).result.papers[name]!;
  };
  expect((await prepare({ full: true })).rowsLeftOut).toBe(0);
  const { rows } = await prepare({ quick: true });
  expect(rows.some(({ band, reason }) => band !== null && reason === null)).toBe(true);
});
