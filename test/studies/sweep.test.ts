import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { InputError } from "../../src/kernel/input-error.js";
import { parseAxes } from "../../src/studies/sweep/grid.js";
import { sweep, type SweepOptions } from "../../src/studies/sweep/sweep.js";
import { temporaryFolder } from "../support/cli.js";
import { BURST, InlinePool } from "./support.js";

function setUp() {
  const folder = temporaryFolder({ "burst.yaml": BURST });
  const [file, out] = [join(folder, "burst.yaml"), join(folder, "out")];
  const run = async (options: Partial<SweepOptions> = {}, pool = new InlinePool()) => {
    const all = { vary: ["devices.meters.count=10,30"], seeds: 2, out, ...options };
    return (await sweep(file, all, pool)).result;
  };
  return { file, out, run, read: (name: string) => readFileSync(join(out, name), "utf8") };
}

const POISSON = "devices.meters.traffic=[{ do: service-request, shape: poisson, rate: 30/s }]";

test("several --vary make a grid, whose points are really run", async () => {
  const { run, read } = setUp();
  const result = await run({ vary: ["devices.meters.count=10,30", "mme.queue=4,20"] });
  const cells = result.points.map(({ variants }) => variants.default);
  expect(cells.map((cell) => cell?.figures["mme.dropped"]?.mean)).toEqual([5, 0, 25, 9]);
  expect(cells.map((cell) => cell?.held)).toEqual([0, 2, 0, 0]);
  expect(result).toMatchObject({ ok: false, interrupted: false });
  expect(read("sweep.csv")).toContain("30,20,default,mme.dropped,2,9,0,0\n");
  expect(JSON.parse(read("sweep.json"))).toEqual(result);
});

test("the interval is Student's t over seeds 1 to N", async () => {
  const { run, read } = setUp();
  const result = await run({ vary: ["mme.queue=20"], set: [POISSON] });
  const runs = parse<Record<string, number>>(read("runs.csv"), { columns: true, cast: true });
  expect(runs.map(({ seed }) => seed)).toEqual([1, 2]);
  const [a = 0, b = 0] = runs.map((row) => row["groups.meters.requested"]);
  const figure = result.points[0]?.variants.default?.figures["groups.meters.requested"];
  expect(a).not.toBe(b);
  expect(figure?.mean).toBe((a + b) / 2);
  expect(figure?.ci95).toBeCloseTo((12.7062 * Math.abs(a - b)) / 2, 2);
});

test("a sweep that was cut short resumes to the same result, running only what is missing", async () => {
  const { run, out } = setUp();
  const options = { set: [POISSON] };
  expect((await run(options, new InlinePool(3))).interrupted).toBe(true);
  appendFileSync(join(out, "journal.jsonl"), '{"point":1,"variant":"defa');
  const [second, third] = [new InlinePool(), new InlinePool()];
  expect(await run(options, second)).toEqual(await setUp().run(options));
  expect(second.labels).toEqual(["default at devices.meters.count=30, seed 2"]);
  await run(options, third);
  expect(third.labels).toEqual([]);
});

test("a different sweep is refused, and the folder stays as it was", async () => {
  const { run, read, file } = setUp();
  await run({}, new InlinePool(1));
  const before = read("journal.jsonl");
  await expect(run({ seeds: 3 })).rejects.toThrow(/different sweep: it has --seeds 2/);
  await expect(run({ vary: ["mme.queue=1"] })).rejects.toThrow(/--vary devices.meters.count=10,30/);
  await expect(run({ set: ["mme.queue=1"] })).rejects.toThrow(/a --set differs/);
  writeFileSync(file, BURST.replace("100/s", "101/s"));
  await expect(run()).rejects.toThrow(/its scenario/);
  expect(read("journal.jsonl")).toBe(before);
});

test("a user's own file in --out is not overwritten", async () => {
  const out = temporaryFolder({ "runs.csv": "mine" });
  await expect(setUp().run({ out })).rejects.toThrow(/already holds runs.csv/);
});

test("a value that looks like a formula stays text in the CSV files", async () => {
  const { run, read } = setUp();
  await run({ vary: ["description==SUM(A1)"], seeds: 1 });
  for (const name of ["sweep.csv", "runs.csv"]) expect(read(name)).toContain("\n'=SUM(A1),default");
});

test("commas inside a value do not split it", () => {
  const [axis] = parseAxes(['a={b: 1, c: [2, 3]}, "x,y" ,z']);
  expect(axis?.values).toEqual(["{b: 1, c: [2, 3]}", '"x,y"', "z"]);
});

const upTo = (count: number) => Array.from({ length: count }, (_, at) => at + 1).join();

test.each<[Partial<SweepOptions>, RegExp]>([
  [{ vary: ["mme.capacity=1/s,2/s,3"] }, /--vary mme.capacity=3: .*needs a unit/],
  [{ vary: ["mme.capacity"] }, /PATH=A,B,C/],
  [{ vary: ["mme.queue=1,,2"] }, /empty/],
  [{ vary: ["mme.queue=1,1"] }, /listed twice/],
  [{ vary: ["mme.queue=1", "mme[queue]=2"] }, /would overwrite/],
  [{ vary: ["seed=1,2"] }, /--seeds/],
  [{ vary: [`mme.queue=${upTo(40)}`, `network.cells=${upTo(26)}`] }, /1040 points/],
  [{ vary: [`mme.queue=${upTo(21)}`], seeds: 1_000 }, /21000 runs/],
  [{ set: ["duration=unlimited"] }, /unlimited/],
  [{ variant: ["defualt"] }, /no variant/],
])("bad input %# is refused before anything runs or is written", async (options, message) => {
  const { run, out } = setUp();
  const pool = new InlinePool();
  const outcome = run(options, pool);
  await expect(outcome).rejects.toThrow(message);
  await expect(outcome).rejects.toBeInstanceOf(InputError);
  expect([pool.labels, existsSync(out)]).toEqual([[], false]);
});

test("a seed that measured nothing stays out of the mean, and fails its threshold", async () => {
  const { run, read } = setUp();
  const figure = "groups.meters.latencyMs.p99";
  const set = [POISSON.replace("30/s", "0.7/s"), `thresholds=[${figure} < 1s]`];
  const { points } = await run({ vary: ["mme.queue=20"], seeds: 8, set });
  const runs = parse<Record<string, number | "">>(read("runs.csv"), { columns: true, cast: true });
  const measured = runs.filter((row) => row["groups.meters.requested"] !== 0).length;
  expect([0, 8]).not.toContain(measured);
  expect(runs.filter((row) => row[figure] === "")).toHaveLength(8 - measured);
  const { held, figures } = points[0].variants.default;
  expect([held, figures[figure].n]).toEqual([measured, measured]);
  expect(figures[figure].mean).toBeCloseTo(10, 0); // one service time
  expect(read("report.html")).toContain(`${measured} of 8 seeds`);
});
