import { once } from "node:events";
import { readFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import type { Summary } from "../../../src/results/summary.js";
import { Conductor, originFor } from "../../../src/runtime/live/conductor/conductor.js";
import { LOOPBACK } from "../../../src/runtime/live/control/address.js";
import { listenHttp } from "../../../src/runtime/live/host/http-server.js";
import { NodeHost } from "../../../src/runtime/live/host/node-host.js";
import { createLiveRuntime } from "../../../src/runtime/live/live-runtime.js";
import { runVariant, type VariantOptions } from "../../../src/run/run-variant.js";
import type { VariantPlan } from "../../../src/scenario/plan.js";
import { startCli, temporaryFolder } from "../../support/cli.js";
import { plansOf } from "../../support/simulate.js";

export const NODES = ["swarm-1", "enb-1", "mme-1"] as const;

/** One cell, whose phones make 100 service requests a second. */
export function calls(duration: string, more = ""): string {
  return `
duration: ${duration}
sampleEvery: 100ms
devices:
  phones:
    count: 1000
    traffic: [{ do: service-request, shape: constant, rate: 100/s }]
${more}`;
}

export function until<Value>(check: () => Value | Promise<Value>): Promise<Value> {
  return vi.waitFor(check, { timeout: 30_000, interval: 25 });
}

export async function planOf(yaml: string): Promise<VariantPlan> {
  const [plan] = await plansOf(yaml);
  return plan;
}

/** Runs a scenario on child processes, with this process as their parent. */
export async function startLive(yaml: string, options: VariantOptions = {}) {
  const path = temporaryFolder({ "scenario.yaml": yaml });
  const folder = { path, scenarioFile: join(path, "scenario.yaml") };
  const stop = new AbortController();
  const plan = await planOf(yaml);
  const runtime = createLiveRuntime();
  const outcome = runVariant(plan, { runtime, folder, signal: stop.signal, ...options });
  onTestFinished(async () => {
    stop.abort();
    await outcome.catch(() => undefined);
  });
  return { path, outcome };
}

export function logOf(runFolder: string, node: string): string {
  return readFileSync(join(runFolder, "logs", "default", `${node}.log`), "utf8");
}

/** Of each process that the node has had. */
export function pidsIn(log: string): number[] {
  return [...log.matchAll(/listening .*pid=(\d+)/g)].map(([, pid]) => Number(pid));
}

export function summaryIn(runFolder: string): Summary {
  return JSON.parse(readFileSync(join(runFolder, "summary.json"), "utf8")) as Summary;
}

export function urlsIn(runFolder: string): Record<string, string> {
  const text = readFileSync(join(runFolder, "targets.json"), "utf8");
  const targets = JSON.parse(text) as { targets: string[]; labels: { node: string } }[];
  return Object.fromEntries(targets.map((t) => [t.labels.node, `http://${t.targets[0]}`]));
}

/** The sum of a metric's series, as the node serves them now. */
export async function scrape(url: string, metric: string): Promise<number> {
  const text = await (await fetch(`${url}/metrics`)).text();
  const lines = text.split("\n").filter((line) => line.startsWith(`${metric}{`));
  return lines.reduce((sum, line) => sum + Number(line.split(" ").at(-1)), 0);
}

export function untilRunTime(url: () => string, seconds: number): Promise<void> {
  return until(async () => {
    const now = await scrape(url(), "stormbed_node_run_time_seconds");
    if (now < seconds) throw new Error(`the run is at ${now} s, not yet at ${seconds} s`);
  });
}

export async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, LOOPBACK));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

/** Starts a `stormbed node` for each node of each variant, as a user would by hand. */
export async function deploy(yaml: string, variants = ["default"], flags: string[] = []) {
  const cwd = temporaryFolder({ "calls.yaml": yaml });
  const names = variants.flatMap((variant) => NODES.map((node) => `${variant}/${node}`));
  const ports = await freePorts(names.length);
  const portOf = (name: string) => ports[names.indexOf(name)];
  const start = (name: string) => {
    const [variant, node] = name.split("/");
    const where = [`--variant=${variant}`, `--http-port=${portOf(name)}`];
    return startCli(["node", node, "--scenario=calls.yaml", ...where, ...flags], { cwd });
  };
  const addresses = names.map((name) => `--address=${name}=127.0.0.1:${portOf(name)}`);
  return {
    cwd,
    start,
    nodes: new Map(names.map((name) => [name, start(name)])),
    urlOf: (name: string) => `http://127.0.0.1:${portOf(name)}`,
    conduct: (...more: string[]) =>
      startCli(["conduct", "calls.yaml", ...addresses, ...flags, ...more], { cwd }),
  };
}

/** A node on real sockets, but in the test's own process. */
export async function hostHere(plan: VariantPlan, name: string, token?: string) {
  const settings = plan.nodes.find((node) => node.name === name)!;
  const log = { info: vi.fn(), warn: vi.fn() };
  const address = { host: LOOPBACK, port: 0 };
  const halts = { die: vi.fn(), block: vi.fn() };
  const host = new NodeHost({
    plan,
    settings,
    log,
    scenarioDigest: "",
    linkAddress: address,
    ...halts,
  });
  const server = await listenHttp({ host, address, token, labels: { node: name }, log });
  onTestFinished(async () => {
    server.close().closeAllConnections();
    await host.close();
  });
  const { port } = server.address() as AddressInfo;
  return { host, log, halts, address: { ...address, port }, url: `http://${LOOPBACK}:${port}` };
}

export type HostedNode = Awaited<ReturnType<typeof hostHere>>;

/** Conducts the nodes in `hosts`, which may still be filling. */
export function conductHere(
  plan: VariantPlan,
  hosts: ReadonlyMap<string, HostedNode>,
  onReady?: () => void,
) {
  const locationOf = (name: string) => ({
    linkHost: LOOPBACK,
    get address() {
      return hosts.get(name)?.address;
    },
  });
  return runVariant(plan, {
    runtime: (job) =>
      new Conductor(job, {
        locations: new Map(plan.nodes.map(({ name }) => [name, locationOf(name)])),
        token: undefined,
        readyWithinMs: 30_000,
        overtimeMs: 10_000,
        chooseOrigin: async () => {
          onReady?.();
          return originFor(plan.nodes.length);
        },
      }).conduct(),
  });
}
