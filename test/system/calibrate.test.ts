import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadScenario } from "../../src/scenario/load.js";
import { runCli, temporaryFolder } from "../support/cli.js";

async function calibrated(core: string) {
  const cwd = temporaryFolder({
    "s.yaml": `duration: 1s\ndevices: { a: { count: 5 } }\n${core}\nvariants: { plain: {}, held: { shield: {} } }`,
  });
  const flags = ["--out=model.yaml", "--report=report", "--json"];
  const { code, stdout, stderr } = await runCli(["calibrate", "s.yaml", ...flags], { cwd });
  expect(code, stderr).toBe(0);
  expect(readFileSync(join(cwd, "report/report.html"), "utf8")).toContain(
    "Measured against modelled",
  );
  const { variants } = await loadScenario(join(cwd, "model.yaml"));
  expect(variants.map(({ variant }) => variant)).toEqual(["plain", "held"]);
  return { ...JSON.parse(stdout), network: variants[1].network };
}

/** Within 10%. */
const near = (value: number) => expect.closeTo(value, -Math.log10(0.2 * value));

test("calibrate finds an MME's capacity, costs and queue from outside", async () => {
  const { network, limits, error } = await calibrated(
    "mme: { capacity: 150/s, queue: 70, costs: { attach: 2, tau: 0.5, followUp: 0.4 } }",
  );
  expect(network.mme).toMatchObject({
    capacityPerSecond: near(150),
    queueLengthMax: near(70),
    costs: { attach: near(2), tau: near(0.5), detach: near(1), followUp: near(0.4) },
  });
  expect(limits.attach).toEqual({ perSecond: near(150 / 4.4), bottleneck: "mme" });
  expect([network.hss, network.gateway]).toEqual([undefined, undefined]);
  expect(error.ofShares).toBeLessThan(0.05);
});

test("calibrate tells the MME, the HSS and the gateway apart", async () => {
  const { network, limits } = await calibrated(
    "mme: { capacity: 120/s }\nhss: { capacity: 50/s, delay: 15ms }\ngateway: { capacity: 25/s, timeout: 2s }",
  );
  expect(network).toMatchObject({
    mme: { capacityPerSecond: near(120), costs: { attach: near(1), followUp: 0 } },
    hss: { capacityPerSecond: near(50), delayMs: near(15) },
    gateway: { capacityPerSecond: near(25), timeoutMs: near(2_000) },
  });
  expect(limits.attach.bottleneck).toBe("gateway");
});

test("calibrate writes a model of an MME that shows no limit, and says so", async () => {
  const { caveats } = await calibrated("mme: { capacity: unlimited }");
  expect(caveats.join()).toContain("No limit to the MME's capacity showed");
});
