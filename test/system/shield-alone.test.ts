import { expect, test } from "vitest";
import { runCli, startCli, temporaryFolder } from "../support/cli.js";
import { startListener, startMme } from "../support/listening-mme.js";

const SCENARIO = `
duration: 1s
drain: 30s
network: { radio: { model: ideal } }
devices:
  meters: { count: 120, priority: low, traffic: [{ do: attach, shape: uniform, over: 0.2s }] }
`;
const SLOW_MME = ["mme={capacity: 400/s, queue: 100, costs: {followUp: 1}}"];

test("a shield alone holds a storm, says why, and ends each side with the other", async () => {
  const cwd = temporaryFolder({ "s.yaml": SCENARIO });
  const mme = await startMme(cwd, SLOW_MME);
  const towards = ["--mme=127.0.0.1", "--mme-sctp=udp", `--mme-udp-port=${mme.udpPort}`];
  const shield = await startListener(cwd, [
    "shield",
    ...towards,
    "--scheme=overload-start",
    "--option=start=60",
  ]);
  expect((await fetch(`${shield.url}/healthz`)).status).toBe(200);

  const { stdout } = await runCli(["run", "s.yaml", ...shield.target, "--json"], { cwd });
  expect(JSON.parse(stdout).variants.default.groups.meters.succeeded).toBe(120);
  await shield.cli.waitForStderr(/holding requests back.* window=\d+[^]*holding nothing back/);
  await shield.cli.waitForStderr(/Overload Start is in force[^]*Overload Start has ended/);
  expect(await mme.value("mme_dropped_total")).toBe(0);
  expect(await shield.value("shield_served_total")).toBe(240);
  await expect.poll(() => mme.value("mme_enbs")).toBe(0);

  const long = startCli(
    ["run", "s.yaml", ...shield.target, "--set=duration=1h", "--set=devices.meters.count=1"],
    { cwd },
  );
  await expect.poll(() => mme.value("mme_registered"), { timeout: 30_000 }).toBe(1);
  mme.cli.child.kill("SIGTERM");
  await expect.poll(() => shield.value("shield_enbs"), { timeout: 30_000 }).toBe(0);
  long.child.kill("SIGINT");
  long.child.kill("SIGTERM");
});

test.each([
  ["aimd", /steers stormbed's own eNodeBs/],
  ["admme", /--scheme admme: /],
])("alone, it refuses %s", async (scheme, reason) => {
  const { code, stderr } = await runCli([
    "shield",
    "--listen=127.0.0.1:1",
    "--mme=127.0.0.1:2",
    `--scheme=${scheme}`,
  ]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(reason)]);
});
