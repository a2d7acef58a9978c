import { expect, it } from "vitest";
import { runVariant } from "../../../src/run/run-variant.js";
import { RunError } from "../../../src/runtime/runtime.js";
import { createVirtualRuntime } from "../../../src/runtime/virtual/virtual-runtime.js";
import type { VariantPlan } from "../../../src/scenario/plan.js";
import { linePlan, type Probe, probes } from "../../support/probe.js";

const ticks = { name: "stormbed_ticks_total", help: "Ticks." };

async function runMme(
  script: (mme: Probe) => void,
  changes?: Partial<VariantPlan>,
  signal?: AbortSignal,
) {
  const { createNode } = probes((probe) => probe.name === "mme-1" && script(probe));
  return runVariant(await linePlan(changes), { runtime: createVirtualRuntime(createNode), signal });
}

function tickEvery(everyMs: number) {
  return ({ env }: Probe): void => {
    const counter = env.instruments.counter(ticks);
    const tick = (): void => {
      counter.add();
      env.clock.after(everyMs, tick);
    };
    env.clock.after(everyMs, tick);
  };
}

function settleAt(timeMs: number) {
  return (mme: Probe): void => {
    mme.isSettled = () => false;
    mme.env.clock.at(timeMs, () => (mme.isSettled = () => true));
  };
}

it("counts what happens at a sample's time in the interval that ends there", async () => {
  const { measurements } = await runMme(tickEvery(200), { durationMs: 450 });
  expect(measurements.timesMs).toEqual([100, 200, 300, 400, 450]);
  expect(measurements.perInterval(ticks)).toEqual([0, 1, 0, 1, 0]);
});

it.each([
  [3_000, 10_000],
  [10_750, 10_750],
  [60_000, 12_000],
])("a node that settles at %i ms ends the run at %i ms", async (settledMs, endedAtMs) => {
  const { result } = await runMme(settleAt(settledMs));
  expect(result).toMatchObject({ endedAtMs, interrupted: false });
});

it("keeps a restarted node's earlier counts", async () => {
  const faults = [{ kind: "restart", node: "mme-1", atMs: 255, forMs: 745 }] as const;
  const { measurements } = await runMme(tickEvery(10), { faults, durationMs: 2_000 });
  expect(measurements.total(ticks)).toBe(25 + 100);
});

it("an endless run yields to its signal, and stays within its intervals", async () => {
  const stop = new AbortController();
  const script = (mme: Probe): void => {
    tickEvery(1_000)(mme);
    mme.env.clock.at(500_000, () => setImmediate(() => stop.abort()));
  };
  const { result, measurements } = await runMme(script, { durationMs: Infinity }, stop.signal);
  expect(result.interrupted).toBe(true);
  expect(measurements.timesMs.length).toBeLessThanOrEqual(1_200);
  expect(measurements.total(ticks)).toBe(Math.floor(result.endedAtMs / 1_000));
});

it("names a node that never gets ready", async () => {
  const run = runMme((mme) => (mme.isReady = () => false));
  await expect(run).rejects.toThrow(/not ready .*: mme-1\./);
});

it("names a node that throws, and the time", async () => {
  const run = runMme((mme) => mme.env.clock.at(1_500, () => JSON.parse("{")));
  await expect(run).rejects.toThrow(RunError);
  await expect(run).rejects.toThrow(/^mme-1 broke at 1.5s: SyntaxError/);
});

it("ends a loop that never lets time pass", async () => {
  const run = runMme((mme) => (mme.onStart = () => tickEvery(0)(mme)));
  await expect(run).rejects.toThrow(/time is stuck at 0ms .* in mme-1/);
});

it("reads an idle node's gauges no more, unless one is a scheme's and may follow the clock", async () => {
  const level = { name: "stormbed_level", help: "A level." };
  const levelsWith = async (labels: Record<string, string>) => {
    const script = ({ env }: Probe) => env.instruments.gauge(level, () => env.clock.nowMs, labels);
    return (await runMme(script, { durationMs: 300 })).measurements.perInterval(level);
  };
  expect(await levelsWith({})).toEqual([100, 100, 100]);
  expect(await levelsWith({ scheme: "mine" })).toEqual([100, 200, 300]);
});
