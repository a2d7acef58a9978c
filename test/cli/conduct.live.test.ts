import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { calls, deploy, pidsIn, summaryIn } from "../runtime/live/support.js";
import { runCli, temporaryFolder } from "../support/cli.js";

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
