import { expect, test } from "vitest";
import { InstrumentRegistry } from "../../../../src/kernel/instruments.js";
import { SampleLog, SAMPLES_KEPT_MAX } from "../../../../src/runtime/live/host/sample-log.js";

const metric = { name: "stormbed_things_total", help: "Things." };

test("a sample is sent again until the cursor passes it, and names travel only when new", () => {
  const registry = new InstrumentRegistry();
  const log = new SampleLog();
  for (const [atMs, kind] of [
    [100, "a"],
    [200, "a"],
    [300, "b"],
  ] as const) {
    registry.counter(metric, { kind }).add();
    log.add(atMs, registry.read());
  }
  const all = log.after({ sample: 0, series: 0 });
  expect(all.map(({ values }) => values)).toEqual([[1], [2], [2, 1]]);
  expect(all.map(({ series }) => series?.length)).toEqual([1, undefined, 2]);
  expect(log.after({ sample: 0, series: 0 })).toEqual(all);
  expect(log.after({ sample: 3, series: 2 })).toEqual([]);
  expect(log.after({ sample: 0, series: 0 })).toEqual(all.slice(-1));
});

test("with no conductor, the log stays bounded and loses no count and no trace event", () => {
  const registry = new InstrumentRegistry();
  const log = new SampleLog();
  for (let atMs = 1; atMs <= 5_000; atMs++) {
    registry.counter(metric).add();
    log.trace({ atMs, from: "ue", to: "enb-1", message: "Preamble" });
    log.add(atMs, registry.read());
  }
  const samples = log.after({ sample: 0, series: 0 });
  expect(samples.length).toBeLessThanOrEqual(SAMPLES_KEPT_MAX);
  expect(samples.at(-1)?.values).toEqual([5_000]);
  expect(samples.flatMap(({ trace }) => trace)).toHaveLength(5_000);
});
