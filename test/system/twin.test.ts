import { join } from "node:path";
import { expect, test } from "vitest";
import type { Summary } from "../../src/results/summary.js";
import { runCli } from "../support/cli.js";

const STALLED = join(import.meta.dirname, "../fixtures/stalled-enb/scenario.yaml");

test("the twin flags the drops that a stalled eNodeB caused", async () => {
  // The storm and the stalls are over after 5 s.
  const shorter = ["--set", "duration=6s", "--set", "drain=0s"];
  const { code, stdout, stderr } = await runCli(["run", STALLED, "--json", ...shorter]);
  const { mme, fidelity } = (JSON.parse(stdout) as Summary).variants.default;
  const reason = `the twin differs: mme.dropped is ${mme.dropped} live, 0 in virtual time`;
  expect(fidelity).toMatchObject({ ok: false, twin: "differs" });
  expect(fidelity.reasons).toContain(reason);
  expect(stderr).toContain(reason);
  expect(code).toBe(99);
});
