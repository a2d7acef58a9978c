// Studies and the first commands, against stormbed's own MME on plain SCTP.
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCli, temporaryFolder } from "../support/cli.js";
import { startMme } from "../support/listening-mme.js";

const SCENARIO = `
duration: 3s
drain: 1s
network: { radio: { model: ideal } }
devices:
  meters: { count: 2000, traffic: [{ do: attach, shape: constant, rate: 40/s }] }
thresholds: [groups.meters.successRate == 100%]
`;

test("capacity finds the rate of an MME that it knows only from outside", async () => {
  const cwd = temporaryFolder({ "s.yaml": SCENARIO });
  const mme = await startMme(cwd, ["mme={capacity: 100/s, queue: 20}"]);
  const search = ["--vary=devices.meters.traffic.0.rate=70/s..140/s", "--precision=20%"];
  const { stdout } = await runCli(["capacity", "s.yaml", ...mme.target, ...search, "--json"], {
    cwd,
  });
  const { runtime, variants } = JSON.parse(stdout);
  // The queue takes 20 more in the 3 s, so the true limit is 107/s.
  expect([runtime, variants.default.outcome]).toEqual(["live", "found"]);
  expect(parseFloat(variants.default.limit)).toBeLessThanOrEqual(107);
  expect(parseFloat(variants.default.failsAt)).toBeGreaterThan(100);
});

test("a sweep runs each point live, and a restart command that fails ends it", async () => {
  const cwd = temporaryFolder({ "s.yaml": SCENARIO });
  const mme = await startMme(cwd);
  const sweep = ["sweep", "s.yaml", ...mme.target, "--vary=duration=1s,2s", "--seeds=1", "--json"];
  const { points } = JSON.parse((await runCli(sweep, { cwd })).stdout);
  const attaches = points.map(
    ({ variants }) => variants.default.figures["procedures.attach.succeeded"].mean,
  );
  expect(attaches).toEqual([40, 80]);

  const broken = await runCli([...sweep, "--restart-mme=echo no such unit; exit 5"], { cwd });
  expect([broken.code, broken.stderr]).toEqual([
    1,
    expect.stringMatching(/exit code 5. It said:\n +no such unit/),
  ]);
});

test("init --real, subscribers and probe take a newcomer to a working set-up", async () => {
  const cwd = temporaryFolder();
  const stormbed = (...args: string[]) => runCli(args, { cwd });
  await stormbed("init", "--real", "s");
  expect((await stormbed("probe", "s.yaml")).stderr).toMatch(
    /s.yaml:\d+: mme.address: put your MME's address here/,
  );

  const file = join(cwd, "s.yaml");
  writeFileSync(file, readFileSync(file, "utf8").replace("YOUR_MME", "127.0.0.1"));
  await stormbed("subscribers", "s.yaml", "--format=srsepc", "--out=hss.csv");
  expect(statSync(join(cwd, "hss.csv")).mode & 0o777).toBe(0o600);
  const mme = await startMme(cwd, ["devices={all: {subscribers: hss.csv}}", "thresholds=[]"]);
  const { code, stdout } = await stormbed("probe", "s.yaml", ...mme.target);
  expect([code, stdout.match(/^ {2}ok /gm)?.length]).toEqual([0, 10]);
});
