import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  calls,
  freePorts,
  NODES,
  pidsIn,
  scrape,
  summaryIn,
  until,
  untilRunTime,
} from "../runtime/live/support.js";
import { runCli, startCli, temporaryFolder } from "../support/cli.js";

/** Starts a `stormbed node` for each node of each variant, as a user would by hand. */
async function deploy(yaml: string, variants = ["default"], flags: string[] = []) {
  const cwd = temporaryFolder({ "calls.yaml": yaml });
  const names = variants.flatMap((variant) => NODES.map((node) => `${variant}/${node}`));
  const ports = await freePorts(names.length);
  const portOf = (name: string) => ports[names.indexOf(name)];
  const start = (name: string) => {
    const [variant, node] = name.split("/");
    const where = [`--variant=${variant}`, `--http-port=${portOf(name)}`];
    return startCli(["node", node, "--scenario=calls.yaml", ...where, ...flags], { cwd });
  };
  const addresses = names.map((name) => `--address=${name}=127.0.0.1:${portOf(name)}`);
  return {
    cwd,
    start,
    nodes: new Map(names.map((name) => [name, start(name)])),
    urlOf: (name: string) => `http://127.0.0.1:${portOf(name)}`,
    conduct: (...more: string[]) =>
      startCli(["conduct", "calls.yaml", ...addresses, ...flags, ...more], { cwd }),
  };
}

test("variants run side by side, a restart fault works, and the verdict is the exit code", async () => {
  const yaml = calls(
    "2500ms",
    `thresholds: [mme.registered == 1000]
variants:
  calm: {}
  outage: { faults: [{ at: 500ms, restart: mme-1, down: 300ms }] }`,
  );
  const { cwd, nodes, conduct } = await deploy(yaml, ["calm", "outage"], ["--token-file=token"]);
  await nodes.get("calm/mme-1")!.waitForStderr(/waiting for a token/);
  writeFileSync(join(cwd, "token"), "a-token-for-this-test\r\n");

  const { code, stderr } = await conduct("--out=result").ended;
  expect(code, stderr).toBe(99);
  const { calm, outage } = summaryIn(join(cwd, "result")).variants;
  expect(calm.groups.phones).toMatchObject({ requested: 250, succeeded: 250 });
  expect([calm.thresholds[0].ok, outage.thresholds[0].ok]).toEqual([true, false]);
  // The MME came back empty, so the phones that called it afterwards had to attach again.
  expect(outage.mme.registered).toBeGreaterThan(50);
  // Each of those took two requests, and each earlier call one, which the dead process counted.
  expect(outage.mme.served).toBeGreaterThanOrEqual(
    outage.groups.phones.succeeded + outage.mme.registered,
  );

  const mme = nodes.get("outage/mme-1")!;
  mme.child.kill("SIGTERM");
  const ended = await mme.ended;
  expect([ended.code, new Set(pidsIn(ended.stderr)).size]).toEqual([0, 2]);
});

test("an endless run survives the death of its MME, and then of its conductor", async () => {
  const { cwd, nodes, start, urlOf, conduct } = await deploy(calls("unlimited"));
  const first = conduct("--out=first");
  await untilRunTime(() => urlOf("default/mme-1"), 0.3);

  nodes.get("default/mme-1")!.child.kill("SIGKILL");
  await nodes.get("default/mme-1")!.ended;
  start("default/mme-1");
  await until(async () => {
    expect(await scrape(urlOf("default/mme-1"), "stormbed_mme_registered")).toBeGreaterThan(10);
  });
  first.child.kill("SIGTERM");
  expect((await first.ended).code).toBe(130);
  const before = summaryIn(join(cwd, "first")).variants.default;
  expect(before.fidelity.reasons.join()).toContain("mme-1 restarted unplanned");

  const mistaken = await conduct("--seed=2").ended;
  expect([mistaken.code, mistaken.stderr]).toEqual([
    2,
    expect.stringContaining("another scenario"),
  ]);

  const second = conduct("--out=second");
  await second.waitForStderr(/took the run over/);
  second.child.kill("SIGTERM");
  await second.ended;
  const after = summaryIn(join(cwd, "second")).variants.default;
  expect(after.groups.phones.succeeded).toBeGreaterThan(before.groups.phones.succeeded);
  expect(after.groups.phones.requested).toBeGreaterThan(after.endedAtMs / 10 - 5);
});

test("mistakes are explained", async () => {
  const cwd = temporaryFolder({ "calls.yaml": calls("1s") });
  const node = (...args: string[]) =>
    runCli(["node", "--scenario=calls.yaml", ...args], { cwd, env: { STORMBED_TOKEN: "" } });
  const outcomes = await Promise.all([node("mme-2"), node("mme-1", "--host=0.0.0.0")]);
  expect(outcomes.map(({ code, stderr }) => [code, stderr])).toEqual([
    [2, expect.stringContaining("its nodes are: swarm-1, enb-1, mme-1")],
    [2, expect.stringContaining("needs a token")],
  ]);
});
