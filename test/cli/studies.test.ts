import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test, vi } from "vitest";
import type { ThreadPool } from "../../src/studies/pool/thread-pool.js";
import { BURST } from "../studies/support.js";
import { MAIN, runCli, startCli, temporaryFolder } from "../support/cli.js";

test("reproduce runs a paper on threads, with JSON alone on standard output", async () => {
  const args = ["reproduce", "tr-37868", "--only", "5000", "--seeds", "1", "--json"];
  const { code, stdout, stderr } = await runCli(args);
  const [success, collisions, preambles] = JSON.parse(stdout).papers["tr-37868"].rows;
  expect(success).toMatchObject({ published: null, against: "regression", verdict: "pass" });
  expect(collisions.mean).toBeCloseTo(0.37, 1);
  expect(preambles.mean).toBeCloseTo(1.55, 1);
  expect(stderr).toMatch(/Access success \(%\) +regression +– +(100|99\.9\d*) +≥ 99.9 +in band/);
  expect(code).toBe(0);
});

test("Ctrl-C ends a sweep in mid-run, keeps what is done and says how to resume", async () => {
  const endless = "{ do: service-request, shape: constant, rate: 100/s }";
  const cwd = temporaryFolder({
    "a.yaml": BURST.replace(/\{ do:.*\}/, endless).replace(/sampleEvery.*/, ""),
  });
  const cli = startCli(
    "sweep a.yaml --vary duration=1s,30d --seeds 1 --jobs 2 --out o".split(" "),
    { cwd },
  );
  const read = (name: string) => readFileSync(join(cwd, "o", name), "utf8");
  await vi.waitFor(() => expect(read("journal.jsonl")).toContain('"point":0'), 50_000);
  cli.child.kill("SIGINT");
  const { code, stdout } = await cli.ended;
  expect(stdout).toMatch(/Interrupted after 1 of 2 runs.*--out o/);
  expect(read("sweep.csv")).toContain("1s,default,groups.meters.succeeded,1,100");
  expect(code).toBe(130);
});

test("capacity exits with 99 when no value holds", async () => {
  const cwd = temporaryFolder({ "a.yaml": BURST });
  const { code, stdout } = await runCli(["capacity", "a.yaml", "--vary", "mme.queue=1..2"], {
    cwd,
  });
  expect(stdout).toContain("hold at no value tried");
  expect(code).toBe(99);
});

test("a scheme that throws in a worker ends the study with its place and no stack", async () => {
  const cwd = temporaryFolder({
    "a.yaml": `${BURST}schemes: { ./bad.mjs: {} }`,
    "bad.mjs": 'export default { name: "bad", mme() { throw new Error("oops"); } };',
  });
  const { code, stderr } = await runCli("sweep a.yaml --vary mme.queue=1 --jobs 1".split(" "), {
    cwd,
  });
  expect(stderr).toMatch(/error: default at mme.queue=1, seed 1: scheme .*bad.mjs:1: oops\n$/);
  expect(code).toBe(1);
});

test("the pool starts the costliest runs first, and equal ones in order", async () => {
  const folder = temporaryFolder({
    "count.mjs": "let runs = 0; export const work = { perform: async () => ++runs };",
  });
  const built = await import(join(MAIN, "../../studies/pool/thread-pool.js"));
  const pool: ThreadPool = new built.ThreadPool({ jobs: 1 });
  onTestFinished(() => pool.close());
  const work = { moduleUrl: pathToFileURL(join(folder, "count.mjs")).href, perform: async () => 0 };
  const turns = [1, 5, 9, 5].map((cost) => pool.run(work, { label: "", cost, input: null }));
  expect(await Promise.all(turns)).toEqual([4, 2, 1, 3]);
});
