import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import type { VariantResult } from "../../src/results/summary.js";
import { readDashboards } from "../deploy/dashboard-model.js";
import { temporaryFolder } from "../support/cli.js";
import { startMme } from "../support/listening-mme.js";
import { DashboardReader, panelsOf, titleOf } from "./support/dashboard-reader.js";
import { type WatchedRuns, watchRuns } from "./support/watched-runs.js";

/** A command that draws a dashboard. docs/deployment.md says how it is called. */
const drawCommand = process.env.STORMBED_DRAW_DASHBOARD;

const STORM = `
duration: 12s
drain: 0s
devices:
  phones: { count: 40, traffic: [{ do: service-request, shape: constant, rate: 10/s }] }
  meters: { count: 300, priority: low, traffic: [{ do: attach, shape: uniform, at: 4s, over: 1s }] }
`;

const OWN_MMES = `${STORM}
mme: { capacity: 100/s, queue: 40 }
variants:
  congested: { hss: { capacity: 20/s }, gateway: { capacity: 15/s } }
  shielded: { shield: {}, schemes: { aimd: {} } }
  grants:
    mme: { queue: unlimited }
    schemes: { grant-time: { limit: 60 } }
    devices: { sensors: { count: 60, traffic: [{ do: trigger, shape: instant, at: 4s }] } }
  admme:
    network: { sites: {}, radio: { model: ideal } }
    mme: { capacity: unlimited }
    schemes: { admme: {} }
    devices: { walkers: { count: 20, traffic: [{ do: tau, shape: periodic, period: 1s }] } }
`;

const ALL = ["admme", "congested", "external", "grants", "shielded"];
const COLUMNS: Record<string, string[]> = {
  "admme.json": ["admme"],
  "controls.json": ALL,
  "external-mme.json": ALL,
  "gateway.json": ["congested"],
  "home.json": ALL,
  "hss.json": ["congested"],
  "nodes.json": ALL,
  "shield.json": ["shielded"],
};

type Figures = Record<string, number | null | undefined>;
type Percentiles = VariantResult["mme"]["queueWaitMs"];

const seconds = (ms: Percentiles | undefined, key: "p50" | "p95" | "p99" = "p95") =>
  ms && ms.count > 0 ? ms[key] / 1_000 : undefined;
const sumOf = <Item>(items: Record<string, Item>, read: (item: Item) => number) =>
  Object.values(items).reduce((sum, item) => sum + read(item), 0);
const each = <Item>(items: Record<string, Item>, read: (item: Item) => Figures[string]): Figures =>
  Object.fromEntries(Object.entries(items).map(([name, item]) => [name, read(item)]));
const ifAny = (count = 0) => (count > 0 ? count : undefined);

function backEndFigures(words: string, backEnd: VariantResult["hss"]): Record<string, Figures> {
  return {
    [`requests to ${words} in all`]: {
      served: backEnd?.served,
      wasted: backEnd?.wasted,
      dropped: backEnd?.dropped,
      "timed out": backEnd?.timedOut,
    },
    [`wait at ${words}, p95`]: { wait: seconds(backEnd?.queueWaitMs) },
  };
}

/** What each panel must show, by its title, according to the run's own result. */
function figuresOf(result: VariantResult): Record<string, Figures> {
  const { groups, mme, shield, hss, gateway, procedures, nodes } = result;
  const latencies = each(groups, ({ latencyMs }) => seconds(latencyMs));
  const lags = each(nodes, ({ lagMs }) => seconds(lagMs, "p99"));
  const steps = Object.entries(procedures).flatMap(([procedure, { steps }]) =>
    Object.entries(steps).map(([step, { latencyMs }]) => [
      `${procedure}: ${step}`,
      seconds(latencyMs),
    ]),
  );
  return {
    "requests that succeeded on time": each(groups, ({ onTimeRate }) => onTimeRate),
    "what went wrong": {
      "MME drops": mme.dropped,
      "MME rejects": ifAny(mme.rejected),
      "shield refusals": ifAny(shield && shield.rejected + shield.dropped),
      "HSS time-outs": ifAny(hss?.timedOut),
      "gateway time-outs": ifAny(gateway?.timedOut),
      failed: sumOf(groups, ({ failed }) => failed),
      skipped: ifAny(sumOf(groups, ({ skipped }) => skipped)),
      late: ifAny(sumOf(groups, ({ late }) => late)),
      "still waiting": sumOf(groups, ({ pending }) => pending),
    },
    "wait in each queue, p95": {
      MME: seconds(mme.queueWaitMs),
      shield: seconds(shield?.queueWaitMs),
      HSS: seconds(hss?.queueWaitMs),
      gateway: seconds(gateway?.queueWaitMs),
    },
    "time to success, p95": latencies,
    "time to success, p95 in all": latencies,
    "the testbed's own faults": {
      "worst lag, p99": Math.max(...Object.values(lags).map((lag) => lag ?? 0)),
    },
    "lag, p99": lags,
    "procedures in all": {
      started: sumOf(procedures, ({ attempts }) => attempts),
      succeeded: sumOf(procedures, ({ succeeded }) => succeeded),
      rejected: sumOf(procedures, ({ rejected }) => rejected),
      unanswered: sumOf(procedures, ({ unanswered }) => unanswered),
      aborted: sumOf(procedures, ({ aborted }) => aborted),
    },
    "wait at each step, p95": Object.fromEntries(steps),
    "steps of an attach, p95 in all": each(procedures.attach?.steps ?? {}, ({ latencyMs }) =>
      seconds(latencyMs),
    ),
    "the MME's response time": {
      median: seconds(shield?.responseMs, "p50"),
      "95th percentile": seconds(shield?.responseMs),
    },
    ...backEndFigures("the HSS", hss),
    ...backEndFigures("the gateway", gateway),
  };
}

/** A chart's percentile is of the last 4 s. This makes it one of the whole run, as in the result. */
const overWholeRun = (expression: string) =>
  expression
    .replaceAll(/\brate\(([^[]*)\[\$__rate_interval\]\)/g, "last_over_time($1[$$__range])")
    .replaceAll("offset $__rate_interval", "offset 1d");

/** Below 1 ms the buckets are coarse. */
const SMALLEST_SECONDS = 0.001;

async function checkFigures({ results }: WatchedRuns, reader: DashboardReader): Promise<void> {
  const errors: number[] = [];
  const unseen = new Set(Object.keys(figuresOf(results.congested!)));
  for (const [file, variants] of Object.entries(COLUMNS)) {
    for (const variant of variants) {
      const figures = figuresOf(results[variant]!);
      for (const panel of panelsOf(file).filter((one) => titleOf(one) in figures)) {
        unseen.delete(titleOf(panel));
        const shown = await reader.read(panel, variant, overWholeRun);
        for (const [name, measured] of Object.entries(figures[titleOf(panel)]!)) {
          const what = `${variant}: ${titleOf(panel)}: ${name}`;
          const value = shown[name]?.at(-1);
          const isTime = panel.fieldConfig?.defaults.unit === "s" || /p9\d$/.test(name);
          if (measured === undefined || measured === null) expect.soft(value, what).toBeUndefined();
          else if (!isTime) expect.soft(value, what).toBeCloseTo(measured, 3);
          else if (measured < SMALLEST_SECONDS) expect.soft(value, what).toBeLessThan(0.00115);
          else {
            errors.push(Math.abs(value! / measured - 1));
            expect.soft(errors.at(-1), `${what} is ${value}, for ${measured}`).toBeLessThan(0.15);
          }
        }
      }
    }
  }
  expect(unseen).toEqual(new Set());
  const worst = (100 * Math.max(...errors)).toFixed(1);
  console.log(`The worst of ${errors.length} percentiles is ${worst}% off the result.`);
}

/** Series that this storm must lift off zero: the file, the variant, a panel's title and names. */
const MOVING = [
  ["home", "congested", /^load on/, "served", "dropped", "devices ask for", "capacity"],
  ["home", "congested", /^the MME's queue/, "waiting", "limit"],
  ["home", "external", /^the MME's queue/, "waiting"],
  ["home", "shielded", /^RRC connections/, "let in", "AIMD's allowance"],
  ["external-mme", "external", /^how procedures end/, "started", "succeeded", "rejected"],
  ["external-mme", "external", /^rejects by cause/, "emm-22"],
  ["shield", "shielded", /^load on/, "received", "passed on"],
  ["shield", "shielded", /^procedures under way/, "window"],
  ["hss", "congested", /^load on/, "in time", "wasted", "received", "capacity"],
  ["gateway", "congested", /^load on/, "in time", "received", "capacity"],
  ["controls", "grants", /^grants/, "granted", "refused"],
  ["controls", "grants", /^pages/, "pages", "devices woken"],
  ["admme", "admme", /^activity/, "mean activity", "α_th (0 is off)"],
] as const;

async function checkStory(reader: DashboardReader): Promise<void> {
  const read = (id: string, variant: string, title: RegExp) =>
    reader.read(
      panelsOf(`${id}.json`).find((one) => title.test(titleOf(one)))!,
      variant,
    );
  for (const [id, variant, title, ...names] of MOVING) {
    const shown = await read(id, variant, title);
    const flat = names.filter((name) => !shown[name]?.some((value) => value > 0));
    expect.soft(flat, `${id}, ${variant}: ${title}`).toEqual([]);
  }
  const { capacity } = await read("home", "congested", /^load on/);
  expect.soft(capacity!.toSorted((a, b) => a - b)[capacity!.length >> 1]).toBeCloseTo(100, -1);
  expect.soft(Object.keys(await read("home", "grants", /^the MME's queue/))).toEqual(["waiting"]);
}

async function draw(command: string, file: string, { prometheus, fromMs, toMs }: WatchedRuns) {
  const out = join(temporaryFolder(), "dashboard.png");
  const flags = [`--prometheus=${prometheus.url}`, `--from=${fromMs}`, `--to=${toMs}`];
  const args = [`grafana/dashboards/${file}`, ...flags, "--width=1366", `--out=${out}`];
  const { stdout } = await promisify(execFile)(command, args);
  // It lists each panel that has no data or an error.
  expect.soft(stdout, file).toBe(`wrote ${out}\n`);
}

// One test, since all its checks share the runs, and those end with the test that began them.
test("the dashboards show what runs of every kind measured", { timeout: 900_000 }, async () => {
  const cwd = temporaryFolder({ "own.yaml": OWN_MMES, "s.yaml": STORM });
  const { udpPort } = await startMme(cwd, ["mme.capacity=60/s", "schemes={delay-shedding: {}}"]);
  const mme = `mme: { address: 127.0.0.1, sctp: udp, udpPort: ${udpPort} }`;
  writeFileSync(join(cwd, "external.yaml"), `${STORM}${mme}\nvariants: { external: {} }`);
  const runs = await watchRuns(cwd, ["own.yaml", "external.yaml"]);
  const reader = new DashboardReader(runs.prometheus, runs.fromMs, runs.toMs);

  for (const [file] of readDashboards()) {
    expect.soft(await reader.variantsOf(file), file).toEqual(COLUMNS[file]);
    expect.soft(await reader.emptyPanelsOf(file), file).toEqual([]);
  }
  await checkFigures(runs, reader);
  await checkStory(reader);
  if (drawCommand === undefined) return;
  const waiting = readDashboards();
  const drawAll = async () => {
    for (let next; (next = waiting.pop());) await draw(drawCommand, next[0], runs);
  };
  await Promise.all([drawAll(), drawAll()]);
});
