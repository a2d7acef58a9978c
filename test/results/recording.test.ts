import fc from "fast-check";
import { expect, it } from "vitest";
import { InstrumentRegistry } from "../../src/kernel/instruments.js";
import { groupMetrics, mmeMetrics } from "../../src/nodes/metrics.js";
import { Recording } from "../../src/results/recording.js";

const { succeeded, pending, failed, latency } = groupMetrics;
const phones = { group: "phones" };

/** One life of a node, whose snapshots go through JSON as a live node's do. */
function life(recording: Recording, node = "swarm-1", boot = "a") {
  const instruments = new InstrumentRegistry();
  const state = {
    pending: 0,
    instruments,
    succeeded: instruments.counter(succeeded, phones),
    latency: instruments.histogram(latency, phones),
    sample(atMs: number): void {
      recording.add(JSON.parse(JSON.stringify({ node, boot, atMs, readings: instruments.read() })));
    },
  };
  instruments.gauge(pending, () => state.pending, phones);
  return state;
}

function threeIntervals(): Recording {
  const recording = new Recording(100);
  const [one, two] = [life(recording), life(recording, "swarm-2")];
  one.succeeded.add(2);
  one.latency.record(10, 2);
  one.pending = 5;
  one.sample(100);
  one.sample(200);
  one.succeeded.add(1);
  one.latency.record(400);
  one.pending = 1;
  one.sample(250);
  two.succeeded.add(10);
  two.pending = 2;
  two.sample(200);
  return recording;
}

it("adds nodes up interval by interval, though they are out of step", () => {
  const recording = threeIntervals();
  expect(recording.timesMs).toEqual([100, 200, 250]);
  expect(recording.completeMs).toBe(200);
  expect(recording.perInterval(succeeded)).toEqual([2, 10, 1]);
  expect(recording.perInterval(pending)).toEqual([5, 7, 3]);
  expect(recording.total(succeeded, { node: "swarm-1" })).toBe(3);
  expect(recording.total(pending, phones)).toBe(3);
  expect(recording.peak(pending)).toBe(5);
  expect(recording.distributionPerInterval(latency).map(({ max }) => max)).toEqual([10, 0, 400]);
  expect(recording.labelValues(succeeded, "node")).toEqual(["swarm-1", "swarm-2"]);
});

it("reads what nobody measured as zero", () => {
  const recording = threeIntervals();
  expect(recording.total(succeeded, { group: "meters" })).toBe(0);
  expect(recording.perInterval(mmeMetrics.dropped)).toEqual([0, 0, 0]);
  expect(recording.distribution(mmeMetrics.queueWait).count).toBe(0);
});

it("gives windows, and windows of windows", () => {
  const later = threeIntervals().between(100, 250);
  expect(later.timesMs).toEqual([200, 250]);
  expect(later.total(succeeded)).toBe(11);
  expect(later.distribution(latency).mean).toBe(400);
  expect(later.between(0, 200).perInterval(pending)).toEqual([7]);
  expect(later.between(0, 200).total(pending)).toBe(7);
  expect(later.between(200, 999).perInterval(succeeded)).toEqual([1]);
});

it("puts what was read after the end into the last interval", () => {
  const recording = threeIntervals();
  recording.finish(180);
  expect(recording.timesMs).toEqual([100, 180]);
  expect(recording.perInterval(succeeded)).toEqual([2, 11]);
  expect(recording.total(pending)).toBe(3);
});

it("survives JSON", () => {
  const copy = Recording.from(JSON.parse(JSON.stringify(threeIntervals().toData())));
  expect(copy.perInterval(pending)).toEqual([5, 7, 3]);
  expect(copy.distribution(latency).count).toBe(3);
});

it("keeps counts over a restart, and fails what was pending", () => {
  const recording = new Recording(100);
  const first = life(recording);
  first.succeeded.add(7);
  first.pending = 3;
  first.sample(100);
  recording.add({ node: "swarm-1", boot: "down", atMs: 150, readings: [] });
  const second = life(recording, "swarm-1", "b");
  second.succeeded.add(7);
  second.sample(300);
  expect(recording.perInterval(succeeded)).toEqual([7, 0, 7]);
  expect(recording.perInterval(pending)).toEqual([3, 0, 0]);
  expect(recording.perInterval(failed, { ...phones, reason: "restart" })).toEqual([0, 3, 0]);
});

it("tells series apart when a new one shifts the others", () => {
  const recording = new Recording(100);
  const node = life(recording);
  node.pending = 4;
  node.sample(100);
  node.instruments.counter(succeeded, { group: "meters" }).add(9);
  node.sample(200);
  expect(recording.perInterval(succeeded, { group: "meters" })).toEqual([0, 9]);
  expect(recording.perInterval(pending)).toEqual([4, 4]);
});

it("passes over a gauge that is not a number", () => {
  const recording = new Recording(100);
  const node = life(recording);
  node.pending = NaN;
  node.sample(100);
  expect(recording.total(pending)).toBe(0);
});

it("loses no count, peak or percentile when a limit coarsens it", () => {
  const steps = fc.array(fc.integer({ min: 1, max: 5_000 }), { minLength: 40, maxLength: 200 });
  const limits = fc.constantFrom(
    { intervalsMax: 8, weightMax: Infinity },
    { intervalsMax: Infinity, weightMax: 500 },
  );
  const property = fc.property(steps, limits, (values, limit) => {
    const [fine, coarse] = [new Recording(100), new Recording(100, limit)];
    for (const node of [life(fine), life(coarse)]) {
      values.forEach((value, at) => {
        node.succeeded.add(value);
        node.latency.record(value);
        node.pending = value;
        node.sample(100 * (at + 1));
      });
    }
    const digest = (recording: Recording) => {
      const { count, max } = recording.distribution(latency);
      const median = recording.distribution(latency).quantile(0.5);
      const totals = [succeeded, pending].map((metric) => recording.total(metric));
      return [count, max, median, totals, recording.peak(pending), recording.timesMs.at(-1)];
    };
    expect(coarse.timesMs.length).toBeLessThan(30);
    expect(digest(coarse)).toEqual(digest(fine));
    expect(fine.distribution(latency).max).toBe(Math.max(...values));
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});
