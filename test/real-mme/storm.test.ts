import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { temporaryFolder } from "../support/cli.js";
import { commandsOf, shellIn } from "../support/pages.js";
import { realMme, restartMme } from "./support/environment.js";
import { labOf, runIn } from "./support/lab.js";

const METERS = 1_000;
const RESTART = `--restart-mme=${realMme.restartCommand}`;
const phones = { count: 40, traffic: [{ do: "service-request", shape: "poisson", rate: "5/s" }] };

/** The MME shares this machine's CPU, and `aimd` sends a message in every slot. */
const network = { cells: 1, radio: { slot: "20ms" } };

/** The attach rate that `capacity` finds while the phones call. The storms are scaled on it. */
let servesPerSecond = NaN;

test("the guide's commands lead to the MME's attach rate", { timeout: 600_000 }, async () => {
  const cwd = temporaryFolder();
  const file = join(cwd, "lab.yaml");
  // The HSS has its SIMs already, so what would be imported is only counted.
  const run = shellIn(cwd, { ssh: realMme.restartCommand, mongoimport: "grep -c imsi" });
  const [init, ...others] = commandsOf("docs/real-mme.md");
  await run(init);
  const traffic = [{ do: "attach", shape: "constant", rate: "10/s" }];
  const filledIn = labOf({
    duration: "4s",
    drain: "1s",
    network,
    devices: { phones, meters: { count: METERS, lateAfter: "700ms", traffic } },
    thresholds: ["groups.meters.onTimeRate == 100%"],
  });
  const written = parse(readFileSync(file, "utf8"));
  writeFileSync(
    file,
    stringify({ ...written, ...parse(readFileSync(join(filledIn, "s.yaml"), "utf8")) }),
  );
  await restartMme();

  const outputs = [];
  for (const command of others) outputs.push((await run(command)).stdout);
  console.log(outputs.join("\n"));
  expect(Number(outputs[0])).toBe(METERS + phones.count);
  const folder = readdirSync(join(cwd, "runs")).find((name) => name.endsWith("-capacity"));
  const found = JSON.parse(readFileSync(join(cwd, "runs", folder, "capacity.json"), "utf8"));
  expect(found.variants.default.outcome).toBe("found");
  servesPerSecond = parseFloat(found.variants.default.limit);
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
    const { groups, shield, radio } = (await runIn(cwd, RESTART)).variants.default;
    expect(shield.queueMax + radio.rejected, "meters that were held back").toBeGreaterThan(30);
    expect(groups.phones.onTimeRate).toBeGreaterThanOrEqual(0.99);
  },
);
