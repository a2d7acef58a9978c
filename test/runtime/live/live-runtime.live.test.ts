import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { runtimeMetrics } from "../../../src/kernel/runtime-metrics.js";
import { groupMetrics, mmeMetrics } from "../../../src/nodes/metrics.js";
import { readPcap } from "../../../src/runtime/capture/pcap-file.js";
import { temporaryFolder } from "../../support/cli.js";
import { simulateOne } from "../../support/simulate.js";
import { calls, logOf, pidsIn, scrape, startLive, untilRunTime, urlsIn } from "./support.js";

function storm(transport: string): string {
  return `
duration: 3s
drain: 1s
network: { cells: 2, transport: ${transport} }
mme: { capacity: 300/s, queue: 120 }
devices:
  phones:
    count: 500
    traffic: [{ do: service-request, shape: poisson, rate: 50/s }]
  meters:
    count: 1200
    priority: low
    imsi: "001019000000001"
    traffic: [{ do: attach, shape: beta, at: 500ms, over: 2s }]
`;
}

function expectWithin(share: number, value: number, of: number): void {
  expect(Math.abs(value - of), `${value} against ${of}`).toBeLessThanOrEqual(share * of);
}

test("a storm gives the same result in virtual time, over UDP and over SCTP", async () => {
  const pcapFile = join(temporaryFolder(), "storm.pcap");
  const virtual = (await simulateOne(storm("udp"))).result;
  const udp = await (
    await startLive(storm("udp"), { pcapFile, traceImsi: "001019000000001" })
  ).outcome;
  const sctp = await (await startLive(storm("sctp"))).outcome;

  expect(virtual.mme.dropped).toBeGreaterThan(300);
  expect([udp.result.fidelity.reasons, sctp.result.fidelity.reasons]).toEqual([[], []]);
  expect(udp.result.groups.phones.requested).toBe(virtual.groups.phones.requested);
  expectWithin(0.05, udp.result.mme.served, virtual.mme.served);
  expectWithin(0.1, udp.result.mme.dropped, virtual.mme.dropped);
  expectWithin(0.05, sctp.result.mme.served, udp.result.mme.served);
  expectWithin(0.05, sctp.result.mme.dropped, udp.result.mme.dropped);
  expect(udp.result.nodes?.["mme-1"].cpuSeconds).toBeGreaterThan(0);

  expect(udp.trace.map(({ to }) => to)).toContain("mme-1");
  const sent = udp.measurements.total(runtimeMetrics.messagesSent);
  expectWithin(0.01, [...readPcap(pcapFile)].length, sent);
});

test("at five times its capacity an MME sheds load, keeps S1 up and answers /metrics", async () => {
  const { path, outcome } = await startLive(`
duration: 6s
drain: 0s
network: { radio: { model: ideal } }
mme: { capacity: 200/s }
devices:
  phones: { count: 10000, traffic: [{ do: service-request, shape: constant, rate: 1000/s }] }
`);
  await untilRunTime(() => urlsIn(path)["mme-1"], 5.2);
  expect(await scrape(urlsIn(path)["mme-1"], mmeMetrics.dropped.name)).toBeGreaterThan(3_000);
  const { result } = await outcome;
  expectWithin(0.02, result.mme.served, 6 * 200);
  expect(logOf(path, "enb-1")).not.toContain("link down");
  expect(result.fidelity.reasons).toEqual([]);
});

test("fidelity names a swarm that was starved of CPU", async () => {
  const { path, outcome } = await startLive(calls("2s"));
  await untilRunTime(() => urlsIn(path)["swarm-1"], 0.1);
  const [swarm] = pidsIn(logOf(path, "swarm-1"));
  process.kill(swarm, "SIGSTOP");
  await untilRunTime(() => urlsIn(path)["mme-1"], 1.6);
  process.kill(swarm, "SIGCONT");

  const { result } = await outcome;
  expect(result.fidelity.reasons).toEqual([expect.stringMatching(/^swarm-1 /)]);
  // The load stays open-loop: no request is left out, and the delay is in their latency.
  expect(result.groups.phones.requested).toBe(200);
  expect(result.groups.phones.latencyMs.max).toBeGreaterThan(1_000);
});

describe("faults", () => {
  test("capacity, impair, pause and cut each act in their window, as in virtual time", async () => {
    const yaml = calls(
      "4500ms",
      `drain: 0s
faults:
  - { at: 300ms, capacity: 20/s, for: 600ms }
  - { at: 1400ms, impair: s1, delay: 100ms, for: 600ms }
  - { at: 2500ms, pause: mme-1, for: 600ms }
  - { at: 3600ms, cut: [enb-1, mme-1], for: 500ms }`,
    );
    const { result, measurements } = await (await startLive(yaml)).outcome;
    const count = (metric: { name: string; help: string }, fromMs: number, toMs: number) =>
      measurements.between(fromMs, toMs).total(metric);
    const latency = (fromMs: number, toMs: number) =>
      measurements.between(fromMs, toMs).distribution(groupMetrics.latency);

    expectWithin(0.2, count(mmeMetrics.served, 400, 900), 10);
    expect(latency(1_700, 2_000).quantile(0.1)).toBeGreaterThan(200);
    expect(latency(2_300, 2_500).quantile(0.5)).toBeLessThan(100);
    expect(count(groupMetrics.succeeded, 2_700, 3_000)).toBe(0);
    expect(latency(3_000, 3_500).max).toBeGreaterThan(400);
    expect(count(mmeMetrics.received, 3_700, 4_000)).toBe(0);
    expect(count(mmeMetrics.received, 4_200, 4_500)).toBeGreaterThan(20);

    const virtual = (await simulateOne(yaml)).result;
    expectWithin(0.05, result.groups.phones.succeeded, virtual.groups.phones.succeeded);
    expect(result.fidelity.reasons).toEqual([]);
  });

  test("a restarted eNodeB is a new process on a new port, and leaves no old context", async () => {
    // As on Windows, where a process that kills itself ends with code 1 and no signal.
    const asOnWindows = "process.kill=()=>process.reallyExit(1)";
    vi.stubEnv("NODE_OPTIONS", `--import=data:text/javascript,${asOnWindows}`);
    onTestFinished(() => void vi.unstubAllEnvs());
    const { path, outcome } = await startLive(`
duration: 2500ms
drain: 0s
sampleEvery: 100ms
devices:
  talkers:
    count: 50
    hold: 1min
    traffic: [{ do: service-request, shape: uniform, over: 300ms }]
  later:
    count: 20
    traffic: [{ do: service-request, shape: uniform, at: 1800ms, over: 300ms }]
faults: [{ at: 800ms, restart: enb-1, down: 200ms }]
`);
    const { result, measurements } = await outcome;
    const log = logOf(path, "enb-1");
    expect(new Set(pidsIn(log)).size).toBe(2);
    expect(new Set(log.match(/linkPort=\d+/g)).size).toBe(2);
    expect(measurements.between(0, 700).total(mmeMetrics.connections)).toBe(50);
    expect(measurements.total(mmeMetrics.connections)).toBe(0);
    expect(measurements.total(mmeMetrics.enbs)).toBe(1);
    expect(result.groups.later.succeeded).toBe(20);
    expect(result.radio.preambles).toBeGreaterThanOrEqual(70);
    expect(result.fidelity.reasons).toEqual([]);
  });
});

test("requests that fall due with a sample do not hold the swarm up", async () => {
  // Every tenth call connects in the instant in which a sample is taken.
  const { outcome } = await startLive(calls("1s", "network: { radio: { model: ideal } }"));
  const { groups, fidelity } = (await outcome).result;
  expect(fidelity.reasons.join()).not.toContain("had only reached");
  expect(groups.phones.succeeded).toBe(100);
});
