import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCli } from "../support/cli.js";
import { realMme } from "./support/environment.js";
import { labOf, runIn } from "./support/lab.js";

const METERS = 1_000;
const RESTART = `--restart-mme=${realMme.restartCommand}`;
const phones = { count: 40, traffic: [{ do: "service-request", shape: "poisson", rate: "5/s" }] };

/** The MME shares this machine's CPU, and `aimd` sends a message in every slot. */
const network = { cells: 1, radio: { slot: "20ms" } };

/** The attach rate that `capacity` finds while the phones call. The storms are scaled on it. */
let servesPerSecond = NaN;

test("capacity finds the MME's attach rate", { timeout: 600_000 }, async () => {
  const traffic = [{ do: "attach", shape: "constant", rate: "30/s" }];
  const cwd = labOf({
    duration: "4s",
    drain: "1s",
    network,
    devices: { phones, meters: { count: METERS, lateAfter: "700ms", traffic } },
    thresholds: ["groups.meters.onTimeRate == 100%"],
  });
  const search = ["--vary=devices.meters.traffic.0.rate=15/s..120/s", "--precision=25%"];
  const { stdout, stderr } = await runCli(["capacity", "s.yaml", ...search, RESTART, "--json"], {
    cwd,
  });
  const { outcome, limit, failsAt } = JSON.parse(stdout).variants.default;
  console.log(`${stderr}\nThe MME attaches ${limit}, and not ${failsAt}`);
  expect(outcome, stderr).toBe("found");
  servesPerSecond = parseFloat(limit);
});

function storm(meters: object, more: object = {}): string {
  const seconds = METERS / (4 * servesPerSecond);
  const traffic = [{ do: "attach", shape: "uniform", over: `${seconds}s` }];
  return labOf({
    duration: `${Math.ceil(seconds)}s`,
    network,
    devices: { phones, meters: { count: METERS, traffic, ...meters } },
    ...more,
  });
}

function metersAttachedBy(seconds: number, folder: string): number {
  const [header, ...rows] = readFileSync(join(folder, "timeseries.csv"), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  const registered = header.indexOf("groups.meters.registered");
  return Number(rows.findLast(([, time]) => Number(time) <= seconds)[registered]);
}

test("at four times that rate the MME collapses, and every request is accounted for", async () => {
  const { variants } = await runIn(
    storm({ priority: "low", retries: 0 }, { drain: "16s" }),
    RESTART,
  );
  const { groups, mme, procedures, fidelity } = variants.default;
  expect(groups.meters.successRate).toBeLessThan(0.75);
  expect(groups.meters.succeeded + groups.meters.failed).toBe(METERS);
  expect(mme).toMatchObject({
    rejected: 0,
    unserved: 0,
    dropped: groups.meters.failed + groups.phones.failed,
  });
  // It drops messages in mid-procedure too, and so finishes fewer than it could.
  expect(Object.keys(procedures.attach.stoppedAfter).length).toBeGreaterThan(1);
  expect(fidelity.reasons).toEqual([]);
});

test.each(["overload-start", "aimd", "adaptive"])(
  "behind a shield with %s, every meter attaches and calls are on time",
  async (scheme) => {
    // For so long there is certain to be a backlog.
    const seconds = Math.round((0.7 * METERS) / servesPerSecond);
    const shielded = {
      shield: {},
      schemes: { [scheme]: {} },
      duration: `${seconds}s`,
      drain: "90s",
    };
    const cwd = storm({ priority: "low" }, shielded);
    const { groups, mme, shield } = (await runIn(cwd, RESTART, "--out=out")).variants.default;
    const share = metersAttachedBy(seconds, join(cwd, "out")) / seconds / servesPerSecond;
    console.log(`${scheme}: meters attached at ${Math.round(100 * share)}% of the capacity`);
    expect(groups.meters.succeeded).toBe(METERS);
    expect(groups.phones.onTimeRate).toBeGreaterThanOrEqual(0.99);
    expect(mme.dropped).toBe(0);
    if (share >= 0.8) return;
    // An emulated MME that shares its CPU may have slowed since. The shield must have kept it full.
    expect(share).toBeGreaterThan(0.5);
    expect(shield.utilisation, "the share of the run with a full window").toBeGreaterThan(0.7);
  },
);

test.each([{ adaptive: {} }, {}])(
  "behind a shield with %j, calls are on time among meters that declare no low priority",
  async (schemes) => {
    const cwd = storm({}, { shield: {}, schemes, duration: "12s", drain: "2s" });
    const { groups, shield } = (await runIn(cwd, RESTART)).variants.default;
    expect(shield.queueMax).toBeGreaterThan(30);
    expect(groups.phones.onTimeRate).toBeGreaterThanOrEqual(0.99);
  },
);
