import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { loadScenario } from "../../src/scenario/load.js";
import { metricsInDocs } from "../deploy/metric-names.js";
import { runCli, startCli, temporaryFolder } from "../support/cli.js";
import { ComposeProject, makePrivate, privateCheckout } from "./support/compose-project.js";
import { watchUsage } from "./support/container-usage.js";
import { DashboardReader } from "./support/dashboard-reader.js";
import { eventually, Prometheus } from "./support/prometheus.js";

/** These build images and take port 9090, so they run only when asked to. */
const describeWithDocker = describe.runIf(process.env.STORMBED_TEST_DOCKER === "1");

const prometheus = new Prometheus("http://127.0.0.1:9090");
const valueOf = (query: string) => prometheus.valueOf(query);
const targets = () => prometheus.targets();
const lastMinutes = () => new DashboardReader(prometheus, Date.now() - 180_000, Date.now());
const runTime = () => valueOf('min(stormbed_node_run_time_seconds{scenario="demo"})');

async function allUp(...scenarios: string[]): Promise<Record<string, string>> {
  const loaded = await Promise.all(scenarios.map((name) => loadScenario(name)));
  const names = loaded
    .flatMap(({ variants }) => variants)
    .flatMap(({ variant, nodes }) => nodes.map(({ name }) => `${variant}/${name}`));
  return Object.fromEntries(names.map((name) => [name, "up"]));
}

/** Every series that Prometheus holds has the type and the labels that docs/metrics.md gives. */
async function expectDocumentedMetrics(): Promise<void> {
  const documented = metricsInDocs();
  const common = ["__name__", "job", "instance", "scenario", "variant", "node", "role", "le"];
  const types = await prometheus.ask<Record<string, { type: string }[]>>("metadata");
  const all = await prometheus.ask<Record<string, string>[]>("series", {
    "match[]": '{__name__=~"stormbed_.*"}',
  });
  expect(all.length).toBeGreaterThan(100);
  for (const labels of all) {
    const full = labels.__name__!;
    const name = documented.has(full) ? full : full.replace(/_(bucket|sum|count)$/, "");
    const own = Object.keys(labels).filter((label) => !common.includes(label));
    expect.soft(documented.get(name), name).toMatchObject({
      type: types[name]?.[0]?.type,
      labels: expect.arrayContaining(own),
    });
  }
}

let checkout: string;
beforeAll(() => {
  checkout = privateCheckout();
  return () => rmSync(checkout, { recursive: true });
});

describeWithDocker("docker compose up, in a checkout made with umask 077", () => {
  let demo: ComposeProject;
  const profile = ["--profile", "admme"];
  const inNode = (service: string, script: string) =>
    demo.run("exec", "-T", service, "node", "--input-type=module", "-e", script);

  beforeAll(async () => {
    demo = new ComposeProject("demo", join(checkout, "docker-compose.yml"));
    // A test run that was killed leaves its containers behind.
    await demo.run(...profile, "down", "--volumes");
    await demo.run("up", "--build", "--detach", ...demo.servicesButGrafana());
  });
  afterAll(async () => {
    await demo.run(...profile, "down", "--volumes");
  });

  test("within a minute every target is up, and AIMD drops less of a storm than plain", async () => {
    await eventually(targets).toEqual(await allUp("demo"));
    await eventually(runTime).toBeGreaterThan(0);
    const usage = watchUsage([...(await demo.containers()).values()]);
    await eventually(runTime).toBeGreaterThan(40);
    const total = (counter: string, variant: string) =>
      valueOf(`sum(stormbed_mme_${counter}_total{variant="${variant}"})`);
    const [plain, aimd] = [await total("dropped", "plain"), await total("dropped", "aimd")];
    console.log(`First storm: plain dropped ${plain}, aimd ${aimd}. ${usage()}`);
    expect(aimd).toBeLessThan(plain);
    expect(await total("served", "aimd")).toBeGreaterThan(await total("served", "plain"));
  });

  test.each(["home.json", "nodes.json", "controls.json", "external-mme.json"])(
    "%s has a column for each variant, and no empty panel",
    async (file) => {
      expect(await lastMinutes().variantsOf(file)).toEqual(["aimd", "plain"]);
      expect(await lastMinutes().emptyPanelsOf(file)).toEqual([]);
    },
  );

  test.each(["dashboards/home.json", "datasources/prometheus.yml", "providers/stormbed.yml"])(
    "Grafana's user can read its copy of %s, though not the checkout's",
    async (path) => {
      const read = (side: string) =>
        demo.run("exec", "-T", "--user=472", "monitoring-files", "cat", `${side}/grafana-${path}`);
      expect(await read("/to")).toBe(readFileSync(`grafana/${path}`, "utf8"));
      await expect(read("/from")).rejects.toThrow(/Permission denied/);
    },
  );

  test.each(["aimd-swarm-1", "aimd-enb-1", "aimd-mme-1"])(
    "promtool accepts the metrics of %s",
    async (service) => {
      const input = await inNode(
        service,
        'process.stdout.write(await (await fetch("http://127.0.0.1:9464/metrics")).text())',
      );
      expect(input).toContain("stormbed_node_lag_seconds_bucket");
      execFileSync("promtool", ["check", "metrics"], { input });
    },
  );

  test("nodes are healthy and not root, and their control routes want the token", async () => {
    const nodes = [...(await demo.containers())].filter(([service]) => /-\d+$/.test(service));
    expect(nodes).toHaveLength(8);
    for (const [, { Config, State }] of nodes) {
      expect([Config.User, State.Health?.Status]).toEqual(["1000:1000", "healthy"]);
    }
    const url = "http://plain-mme-1:9464/control/status";
    expect(
      await inNode(
        "plain-enb-1",
        `console.log((await fetch("${url}", { method: "POST" })).status)`,
      ),
    ).toBe("401\n");
  });

  test("it recovers unaided from a restart of an MME, and of an eNodeB", async () => {
    await demo.run("restart", "plain-mme-1", "aimd-enb-1");
    for (const [variant, node] of [
      ["plain", "mme-1"],
      ["aimd", "enb-1"],
    ]) {
      const restarted = `{variant="${variant}", node="${node}"}`;
      await eventually(() =>
        valueOf(`resets(stormbed_node_cpu_seconds_total${restarted}[1m])`),
      ).toBe(1);
    }
    // Both counters began again at zero, so this is all work done since the restart.
    const served = 'sum(stormbed_mme_served_total{variant="plain", procedure="service-request"})';
    await eventually(() => valueOf(served)).toBeGreaterThan(5);
    const connected = 'stormbed_cell_connection_requests_total{variant="aimd", node="enb-1"}';
    await eventually(() => valueOf(connected)).toBeGreaterThan(20);
    const phones = (counter: string) =>
      `sum by (variant) (increase(stormbed_requests_${counter}_total{group="phones"}[4s]))`;
    const recovered = `count(${phones("succeeded")} / ${phones("due")} > 0.9)`;
    await eventually(() => valueOf(recovered)).toBe(2);
    expect(await valueOf("min(stormbed_link_up)")).toBe(1);
    expect(await targets()).toEqual(await allUp("demo"));
  });

  test("a restarted conductor carries on with the run", async () => {
    const before = await runTime();
    await demo.run("restart", "conductor");
    await demo.run("restart", "aimd-swarm-1");
    const swarm = '{variant="aimd", node="swarm-1"}';
    await eventually(() => valueOf(`resets(stormbed_node_cpu_seconds_total${swarm}[1m])`)).toBe(1);
    await eventually(() => valueOf(`stormbed_node_run_time_seconds${swarm}`)).toBeGreaterThan(
      before,
    );
  });

  test("the profile admme adds its targets", async () => {
    const services = demo.servicesButGrafana("admme");
    await demo.run(...profile, "up", "--detach", "--no-build", ...services);
    await eventually(targets).toEqual(await allUp("demo", "admme-small"));
  });

  test("admme.json has a column for that profile alone, and no empty panel", async () => {
    await eventually(() => lastMinutes().variantsOf("admme.json")).toEqual(["admme"]);
    await eventually(() => lastMinutes().emptyPanelsOf("admme.json")).toEqual([]);
  });

  test("every series is as docs/metrics.md describes it", expectDocumentedMetrics);

  test("the profile takes its targets away when it stops", async () => {
    const services = demo.servicesButGrafana("admme");
    await demo.run(...profile, "stop", ...services.filter((name) => name.startsWith("admme-")));
    await eventually(targets).toEqual(await allUp("demo"));
  });

  test("every container stops when asked, and none has to be killed", async () => {
    await demo.run("stop");
    for (const [service, { State }] of await demo.containers()) {
      expect(State.ExitCode, service).toBe(service.endsWith("conductor") ? 130 : 0);
    }
  });
});

const KEY = "00112233445566778899aabbccddeeff";

const ONE_SHOT = `
duration: 6s
mme: { capacity: 100/s, queue: 100 }
devices:
  phones:
    count: 1
    subscribers: sims.csv
    traffic: [{ do: tau, shape: trace, file: data/calls.csv }]
  meters:
    count: 100
    priority: low
    traffic: [{ do: attach, shape: uniform, at: 1s, over: 1s }]
thresholds:
  - groups.phones.succeeded == 2
  - mme.rejected == 0
variants:
  My scheme 1.0: { schemes: { ./schemes/refuse.ts: {} } }
  back-ends:
    hss: {}
    gateway: {}
    faults: [{ at: 4s, restart: enb-1, down: 200ms }]
`;

describeWithDocker("a generated one-shot deployment", () => {
  test("carries its files and keys, and exits with the verdict", async () => {
    const cwd = temporaryFolder({
      "storm.yaml": ONE_SHOT,
      "sims.csv": `imsi,k,opc\n001019999999999,${KEY},${KEY}\n`,
      "data/calls.csv": "time\n0.5\n1\n",
      "schemes/backoff.ts": "export const backoffMs: number = 60_000;",
      "schemes/refuse.ts": `
        import { backoffMs } from "./backoff.js";
        export default {
          name: "refuse",
          mme: () => ({ admit: (request) => request.lowPriority ? { action: "reject", backoffMs } : undefined }),
        };`,
    });
    const out = temporaryFolder();
    const generated = await runCli(["deploy", "compose", "storm.yaml", "--out", out], { cwd });
    expect(generated).toMatchObject({ code: 0, stderr: "" });
    expect(statSync(join(out, "secrets/subscribers-1.csv")).mode & 0o777).toBe(0o600);
    for (const folder of ["image", "deploy", "grafana"]) makePrivate(join(out, folder));
    const project = new ComposeProject("one-shot", join(out, "docker-compose.yml"));
    onTestFinished(async () => void (await project.run("down", "--volumes")));

    const up = project.run("up", "--exit-code-from", "conductor", ...project.servicesButGrafana());
    await expect(up).rejects.toMatchObject({ code: 99 });
    const [run] = readdirSync(join(out, "runs"));
    const { variants } = JSON.parse(readFileSync(join(out, "runs", run!, "summary.json"), "utf8"));
    expect(variants["My scheme 1.0"].thresholds).toMatchObject([{ ok: true }, { ok: false }]);
    expect(statSync(join(out, "runs", run!, "report.html")).size).toBeGreaterThan(10_000);
    expect(variants["back-ends"].hss.served).toBeGreaterThan(0);
    expect(variants["back-ends"].gateway.served).toBeGreaterThan(0);
  });
});

describeWithDocker("deploy/watch.yml", () => {
  test("follows a local run whose files are private, and lets go when it ends", async () => {
    const cwd = temporaryFolder();
    const runs = join(cwd, "runs");
    mkdirSync(runs, { mode: 0o700 });
    const watch = new ComposeProject("watch", join(checkout, "deploy/watch.yml"), {
      STORMBED_RUNS: runs,
    });
    onTestFinished(async () => void (await watch.run("down", "--volumes")));
    await watch.run("up", "--detach", "prometheus");

    const umask = process.umask(0o077);
    const run = startCli(["run", "demo", "--variant", "plain"], { cwd });
    process.umask(umask);
    const served = 'sum(stormbed_mme_served_total{variant="plain"})';
    await eventually(() => valueOf(served)).toBeGreaterThan(0);
    await eventually(async () => Object.values(await targets())).toEqual(["up", "up", "up", "up"]);
    run.child.kill("SIGINT");
    expect((await run.ended).code).toBe(130);
    await eventually(targets).toEqual({});
  });
});
