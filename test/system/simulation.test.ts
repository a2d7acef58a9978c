import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, it } from "vitest";

/** On dist/, and in a process of its own. A failure prints the command that replays it. */
async function simulate(...args: string[]): Promise<string> {
  const run = promisify(execFile)(process.execPath, ["scripts/simulate.js", ...args]);
  return (
    await run.catch((error: { stdout: string; stderr: string }) => ({
      stdout: error.stdout + error.stderr,
    }))
  ).stdout;
}

// `npm test` has the seeds below these. FUZZ_SEEDS=250 makes it a million inputs.
const fuzzSeeds = process.env.FUZZ_SEEDS ?? "50";

it.concurrent("the invariants hold on 500 more seeds", async () => {
  expect(await simulate("--from", "101", "--count", "500")).toContain("500 passed and 0 failed");
});

it.concurrent(
  "no node is harmed by 4,000 bad messages in each of many networks",
  async () => {
    const output = await simulate("--fuzz", "--from", "21", "--count", fuzzSeeds);
    expect(output).toContain(`${fuzzSeeds} passed and 0 failed`);
  },
  1_800_000,
);
