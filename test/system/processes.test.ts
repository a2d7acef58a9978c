import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startCli, temporaryFolder } from "../support/cli.js";
import {
  calls,
  logOf,
  NODES,
  pidsIn,
  summaryIn,
  until,
  untilRunTime,
  urlsIn,
} from "../runtime/live/support.js";

function startRun(yaml: string, files: Record<string, string> = {}) {
  const cwd = temporaryFolder({ "calls.yaml": yaml, ...files });
  const out = join(cwd, "runs", "one");
  const cli = startCli(["run", "calls.yaml", "--out", out], { cwd });
  const pids = () => NODES.flatMap((node) => pidsIn(logOf(out, node)));
  return { ...cli, out, pids, reach: (s: number) => untilRunTime(() => urlsIn(out)["swarm-1"], s) };
}

/** One field of each of these processes that still exists. */
function ps(field: string, pids: number[]): string[] {
  const table = execFileSync("ps", ["-A", "-o", "pid=", "-o", `${field}=`], { encoding: "utf8" });
  const rows = table.split("\n").map((line) => line.trim().split(/\s+/));
  return rows.filter(([pid]) => pids.includes(Number(pid))).map(([, value]) => value);
}

const alive = (pids: number[]) => ps("stat", pids).filter((state) => !state.startsWith("Z"));

test("two runs at once: one ends at Ctrl-C with what it measured, one when a node dies", async () => {
  const [interrupted, broken] = [startRun(calls("unlimited")), startRun(calls("1min"))];
  await Promise.all([interrupted.reach(0.5), broken.reach(0.5)]);
  expect(existsSync(`${interrupted.out}.targets.json`)).toBe(true);
  // A terminal sends Ctrl-C to a process group, and each node leads its own.
  expect(ps("pgid", interrupted.pids()).map(Number).sort()).toEqual(interrupted.pids().sort());

  interrupted.child.kill("SIGINT");
  process.kill(pidsIn(logOf(broken.out, "enb-1"))[0], "SIGKILL");

  expect((await interrupted.ended).code).toBe(130);
  const { groups, endedAtMs, fidelity } = summaryIn(interrupted.out).variants.default;
  expect(groups.phones.requested).toBeGreaterThan(endedAtMs / 10 - 5);
  expect(groups.phones.succeeded).toBeGreaterThan(30);
  expect(fidelity.reasons.join()).not.toContain("last sample");
  expect(readdirSync(join(interrupted.cwd, "runs"))).toEqual(["one"]);

  const { code, stderr } = await broken.ended;
  expect(code).toBe(1);
  expect(stderr).toMatch(/enb-1 was killed by SIGKILL[^]*info enb-1 started/);
  expect(alive([...interrupted.pids(), ...broken.pids()])).toEqual([]);
});

test("no child outlives kill -9 of its parent, even paused or stopped", async () => {
  const run = startRun(calls("1min", "faults: [{ at: 100ms, pause: mme-1 }]"));
  await until(() => expect(logOf(run.out, "mme-1")).toContain("fault: pause"));
  process.kill(pidsIn(logOf(run.out, "enb-1"))[0], "SIGSTOP");
  expect(alive(run.pids())).toHaveLength(3);
  run.child.kill("SIGKILL");
  await until(() => expect(alive(run.pids())).toEqual([]));
});

test("a user's scheme that throws ends the run with its message and no stack trace", async () => {
  const scheme = `export default {
  name: "faulty",
  mme(mme) {
    mme.clock.after(200, () => {
      throw new Error("no such queue");
    });
  },
};`;
  const run = startRun(calls("1min", "schemes: { ./faulty.mjs: {} }"), { "faulty.mjs": scheme });
  const { code, stderr } = await run.ended;
  expect(code).toBe(1);
  expect(stderr).toMatch(
    /error: scheme faulty threw in .* on mme-1 at .*faulty.mjs:5: no such queue\n$/,
  );
  expect(alive(run.pids())).toEqual([]);
});
