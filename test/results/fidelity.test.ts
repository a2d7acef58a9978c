import { expect, it } from "vitest";
import { InstrumentRegistry } from "../../src/kernel/instruments.js";
import { runtimeMetrics } from "../../src/kernel/runtime-metrics.js";
import { mmeMetrics } from "../../src/nodes/metrics.js";
import { fidelityReasonsOf } from "../../src/results/fidelity.js";
import { Recording } from "../../src/results/recording.js";
import type { Fault } from "../../src/scenario/plan.js";
import { linePlan } from "../support/probe.js";

/** What goes wrong at the eNodeB, on its link to the MME, in the interval that ends at `atMs`. */
type Trouble = (atMs: number) =>
  | false
  | {
      lagMs?: number;
      dropped?: number;
      lost?: number;
      errors?: number;
      queuedBytes?: number;
      down?: boolean;
    };

/** 200 intervals, each with 100 timers, and with 100 datagrams each way. */
async function reasons(trouble: Trouble, faults: Fault[] = [], intervalMs = 100) {
  const recording = new Recording(intervalMs);
  const [enb, mme] = [new InstrumentRegistry(), new InstrumentRegistry()];
  const link = { peer: "mme-1" };
  let now: Exclude<ReturnType<Trouble>, false> = {};
  enb.gauge(runtimeMetrics.sendQueue, () => now.queuedBytes ?? 0, link);
  enb.gauge(runtimeMetrics.linkUp, () => Number(!now.down), link);
  mme.gauge(runtimeMetrics.linkUp, () => 1, { peer: "enb-1" });
  for (let atMs = intervalMs; atMs <= 200 * intervalMs; atMs += intervalMs) {
    now = trouble(atMs) || {};
    enb.histogram(runtimeMetrics.lag).record(1, 90);
    enb.histogram(runtimeMetrics.lag).record(now.lagMs ?? 3, 10);
    mme.counter(mmeMetrics.dropped).add(now.dropped ?? 0);
    enb.counter(runtimeMetrics.datagramsLost, link).add(now.lost ?? 0);
    enb.counter(runtimeMetrics.sendErrors, link).add(now.errors ?? 0);
    enb.counter(runtimeMetrics.datagramsSent, link).add(100);
    mme.counter(runtimeMetrics.datagramsSent, { peer: "enb-1" }).add(100);
    recording.add({ node: "enb-1", boot: "a", atMs, readings: enb.read() });
    recording.add({ node: "mme-1", boot: "a", atMs, readings: mme.read() });
  }
  return fidelityReasonsOf(await linePlan({ faults }), recording);
}

const during = (atMs: number, fromMs: number, toMs: number) => atMs > fromMs && atMs <= toMs;

it.each<[string, Trouble]>([
  ["a quiet run", () => false],
  ["one short stall", (atMs) => during(atMs, 3_000, 3_300) && { lagMs: 3_400 - atMs }],
  ["a few milliseconds of lag throughout", () => ({ lagMs: 30 })],
  ["a brief stall every two seconds", (atMs) => atMs % 2_000 === 0 && { lagMs: 80 }],
  [
    "a stall long before any drop",
    (atMs) => (atMs === 500 ? { lagMs: 236 } : atMs > 5_000 && { dropped: 5 }),
  ],
  [
    "a stall that explains few of the drops",
    (atMs) => ({ lagMs: atMs === 500 ? 140 : 3, dropped: 50 }),
  ],
  ["one lost datagram in 20,000", (atMs) => atMs === 500 && { lost: 1 }],
  ["a send queue that empties at once", (atMs) => atMs === 500 && { queuedBytes: 1e6 }],
  ["a peer that shuts down first", (atMs) => atMs === 20_000 && { down: true }],
])("trusts %s", async (_, trouble) => {
  expect(await reasons(trouble)).toEqual([]);
});

it("trusts one short stall in a long interval", async () => {
  expect(await reasons((atMs) => atMs === 12_000 && { lagMs: 200 }, [], 6_000)).toEqual([]);
});

it.each<[RegExp, Trouble]>([
  [/^enb-1 was short of CPU.* 900 ms late at 3 s$/, (atMs) => atMs === 3_000 && { lagMs: 900 }],
  [/^enb-1 .* again and again/, (atMs) => during(atMs, 5_000, 9_000) && { lagMs: 120 }],
  [
    /^enb-1 .* as the MME dropped requests.* 236 ms late/,
    (atMs) => (atMs === 3_000 ? { lagMs: 236 } : atMs === 3_300 && { dropped: 979 }),
  ],
  [/^enb-1 had no link to mme-1 for 100 ms/, (atMs) => atMs === 6_000 && { down: true }],
  [/^enb-1 lost datagrams from mme-1: 30$/, (atMs) => atMs === 500 && { lost: 30 }],
  [/^enb-1 had send errors to mme-1: 5$/, (atMs) => atMs === 500 && { errors: 5 }],
  [
    /^enb-1 .* send queue to mme-1 for 1 s/,
    (atMs) => during(atMs, 0, 1_000) && { queuedBytes: 1e6 },
  ],
  [/^enb-1 had no link to mme-1 for 2 s/, (atMs) => during(atMs, 1_000, 3_000) && { down: true }],
])("reports %s", async (reason, trouble) => {
  expect(await reasons(trouble)).toEqual([expect.stringMatching(reason)]);
});

const everything: Trouble = (atMs) =>
  during(atMs, 2_000, 5_000) && { lagMs: 900, lost: 9, errors: 9, queuedBytes: 1e6, down: true };

it("excuses what a planned fault of the node causes", async () => {
  const pause = { kind: "pause", node: "enb-1", atMs: 2_000, forMs: 2_000 } as const;
  expect(await reasons(everything, [pause])).toEqual([]);
});

it.each<Fault>([
  { kind: "restart", node: "mme-1", atMs: 2_000, forMs: 2_000 },
  { kind: "cut", links: [["mme-1", "enb-1"]], atMs: 2_000, forMs: 2_000 },
])("excuses the link, but not the lag, for a $kind at its other end", async (fault) => {
  expect(await reasons(everything, [fault])).toEqual([expect.stringContaining("short of CPU")]);
});

it.each<Fault>([
  { kind: "pause", node: "enb-1", atMs: 9_000, forMs: 2_000 },
  { kind: "restart", node: "swarm-1", atMs: 2_000, forMs: 2_000 },
])("excuses nothing for a $kind at another time or place", async (fault) => {
  expect(await reasons(everything, [fault])).toHaveLength(5);
});
