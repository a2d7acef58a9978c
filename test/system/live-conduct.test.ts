import { join } from "node:path";
import { expect, test } from "vitest";
import { calls, deploy, scrape, summaryIn, until, untilRunTime } from "../runtime/live/support.js";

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
