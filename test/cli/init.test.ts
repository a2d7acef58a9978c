import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCli, temporaryFolder } from "../support/cli.js";

test("init writes a scenario that check accepts, beside the schema that it names", async () => {
  const { cwd } = await runCli(["init", "city"]);
  const schema = /\$schema=(\S+)/.exec(readFileSync(join(cwd, "city.yaml"), "utf8"))?.[1] ?? "";
  expect(JSON.parse(readFileSync(join(cwd, schema), "utf8"))).toHaveProperty("properties.devices");
  const { code, stdout } = await runCli(["check", "city.yaml", "--set", "network.cells=3"], {
    cwd,
  });
  expect(code).toBe(0);
  expect(stdout).toContain("swarm-1, enb-1 to enb-3, mme-1");
  expect(stdout).toContain("2,500 requests in 10s, mean 250/s (50% of capacity)");
});

test("init overwrites nothing", async () => {
  const cwd = temporaryFolder({ "city.yaml": "mine" });
  expect(await runCli(["init", "city"], { cwd })).toMatchObject({ code: 2 });
  expect(readFileSync(join(cwd, "city.yaml"), "utf8")).toBe("mine");
});

test("the scheme of init --scheme protects the phones", async () => {
  const { cwd } = await runCli(["init", "gate", "--scheme"]);
  const run = ["run", "gate.yaml", "--virtual", "--json", "--variant", "controlled"];
  const { code, stdout } = await runCli([...run, "--set", "duration=3s"], { cwd });
  const { mme, schemes } = JSON.parse(stdout).variants.controlled;
  expect(code).toBe(0);
  expect(mme.dropped).toBe(0);
  expect(schemes.gate.refused).toBeGreaterThan(100);
});

test("list names the built-in scenarios and schemes", async () => {
  expect((await runCli(["list"])).stdout).toMatch(/meter-storm +8,000[^]*overload-start +3GPP/);
});
