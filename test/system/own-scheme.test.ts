import { once } from "node:events";
import { readdirSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { calls, deploy, summaryIn, untilRunTime } from "../runtime/live/support.js";
import { runCli, temporaryFolder } from "../support/cli.js";

test("conduct starts afresh after a run that ended without it, and refuses other code", async () => {
  const code = `import { duration } from "stormbed/scheme";
    let seen = 0;
    export default { name: "a", mme: () => ({ admit: () => ++seen > duration.parse("250ms") && { action: "drop" } }) };`;
  const scheme = join(temporaryFolder({ "a.mjs": code }), "a.mjs");
  const yaml = calls("2s", `drain: 500ms\nschemes: { ${scheme}: {} }`);
  const { cwd, conduct, urlOf, nodes } = await deploy(yaml);
  const first = conduct("--out=first");
  await untilRunTime(() => urlOf("default/mme-1"), 0.1);
  first.child.kill("SIGKILL");
  for (const name of nodes.keys()) await untilRunTime(() => urlOf(name), 2.5);

  const second = await conduct("--out=second").ended;
  expect(second.stderr).not.toContain("took the run over");
  const { groups, mme } = summaryIn(join(cwd, "second")).variants.default;
  expect([groups.phones.succeeded, mme.dropped]).toEqual([200, 0]);

  writeFileSync(scheme, code.replace("250", "100"));
  const third = await conduct("--out=third").ended;
  expect([third.code, third.stderr]).toEqual([2, expect.stringContaining("scheme code")]);
  expect(readdirSync(join(cwd, "third"))).toEqual([]);
});

test("a rejection that a scheme leaves unhandled ends a live run by name", async () => {
  const cwd = temporaryFolder({
    "s.yaml": calls("1s", "schemes: { ./bad.ts: {} }"),
    "bad.ts":
      'export default { name: "bad", mme: () => ({ onServed() { void Promise.reject(new Error("boom")); } }) };',
  });
  const { code, stderr } = await runCli(["run", "s.yaml"], { cwd });
  expect(stderr).toMatch(/^error: scheme bad threw in .* on mme-1 at .*bad\.ts:1: boom$/m);
  expect(code).toBe(1);
});

test("a port that is in use is bad input, and leaves --out empty", async () => {
  const server = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  const cwd = temporaryFolder({ "s.yaml": calls("1s") });
  const { code, stderr } = await runCli(["run", "s.yaml", `--base-port=${port}`, "--out=out"], {
    cwd,
  });
  expect([code, stderr]).toEqual([
    2,
    expect.stringMatching(/error: .*: cannot listen on .* in use/),
  ]);
  expect(readdirSync(join(cwd, "out"))).toEqual([]);
});
