import { expect, test } from "vitest";
import type { Summary } from "../../src/results/summary.js";
import { runCli } from "../support/cli.js";

test("grant-time runs live with no late retry", { timeout: 120_000 }, async () => {
  const { code, stdout } = await runCli([
    "run",
    "grant-time",
    "--variant=bounded-fibonacci",
    "--json",
  ]);
  const { schemes, mme } = (JSON.parse(stdout) as Summary).variants["bounded-fibonacci"]!;
  expect(mme.rejected).toBeGreaterThan(1_000);
  expect(schemes["grant-time"]?.lateRetries).toBe(0);
  expect(code).toBe(0);
});
