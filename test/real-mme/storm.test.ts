import { beforeAll, expect, test } from "vitest";
import { runCli } from "../support/cli.js";
import { realMme, restartMme } from "./support/environment.js";
import { labOf, runIn } from "./support/lab.js";

/** The attach rate that `capacity` finds, on which the storms are scaled. */
let servesPerSecond = NaN;

beforeAll(restartMme);

test("capacity finds the MME's attach rate", { timeout: 600_000 }, async () => {
  const traffic = [{ do: "attach", shape: "constant", rate: "30/s" }];
  const cwd = labOf({
    duration: "4s",
    drain: "1s",
    network: { radio: { model: "ideal" } },
    devices: { meters: { count: 2_000, lateAfter: "1s", traffic } },
    thresholds: ["groups.meters.onTimeRate == 100%"],
  });
  const search = ["--vary=devices.meters.traffic.0.rate=40/s..400/s", "--precision=15%"];
  const restart = `--restart-mme=${realMme.restartCommand}`;
  const { stdout, stderr } = await runCli(["capacity", "s.yaml", ...search, restart, "--json"], {
    cwd,
  });
  const { outcome, limit, failsAt } = JSON.parse(stdout).variants.default;
  console.log(`The MME attaches ${limit}, and not ${failsAt}`);
  expect(outcome, stderr).toBe("found");
  servesPerSecond = parseFloat(limit);
});

function storm(meters: object, more: object = {}): string {
  const rate = 4 * servesPerSecond;
  return labOf({
    duration: `${Math.ceil(1_000 / rate)}s`,
    network: { cells: 2 },
    devices: {
      phones: { count: 100, traffic: [{ do: "service-request", shape: "poisson", rate: "10/s" }] },
      meters: {
        count: 1_000,
        traffic: [{ do: "attach", shape: "uniform", over: `${1_000 / rate}s` }],
        ...meters,
      },
    },
    ...more,
  });
}

test("at four times that rate the MME collapses, and every request is accounted for", async () => {
  const cwd = storm({ priority: "low", retries: 0 }, { drain: "16s" });
  const { variants } = await runIn(cwd, `--restart-mme=${realMme.restartCommand}`);
  const { groups, mme, procedures, fidelity } = variants.default;
  expect(groups.meters.successRate).toBeLessThan(0.5);
  expect(groups.meters.succeeded + groups.meters.failed).toBe(1_000);
  expect(mme).toMatchObject({
    rejected: 0,
    unserved: 0,
    dropped: groups.meters.failed + groups.phones.failed,
  });
  // It drops messages in mid-procedure too, and so finishes fewer than it could.
  expect(Object.keys(procedures.attach.stoppedAfter).length).toBeGreaterThan(1);
  expect(fidelity.reasons).toEqual([]);
});
