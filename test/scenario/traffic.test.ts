import { expect, test } from "vitest";
import { offeredLoad } from "../../src/scenario/offered-load.js";
import { arrivalsOf, planOf, refusalOf } from "./support.js";

const scenario = (keys: string, count = 4, duration = "10s"): string =>
  `duration: ${duration}\ndevices: { a: { count: ${count}, traffic: [{ ${keys} }] } }`;
const arrivals = async (...args: Parameters<typeof scenario>) =>
  arrivalsOf(await planOf(scenario(...args)));

function moments(values: readonly number[]): { mean: number; variance: number } {
  const mean = values.reduce((a, b) => a + b) / values.length;
  return { mean, variance: values.reduce((a, b) => a + (b - mean) ** 2, 0) / values.length };
}

test.each([
  ["uniform", 1 / 2, 1 / 12],
  ["beta", 3 / 7, 12 / (49 * 8)],
  ["instant", 0, 0],
])(
  "%s has every device once, in order, with the moments of its law",
  async (shape, mean, variance) => {
    const all = await arrivals(`do: attach, shape: ${shape}, at: 2s, over: 4s`, 20_000);
    expect(all).toHaveLength(20_000);
    expect(all.every(({ device, orAnyFree }, index) => device === index && !orAnyFree)).toBe(true);
    expect(all.filter(({ lastOfBatch }) => lastOfBatch)).toEqual([all.at(-1)]);
    const measured = moments(all.map(({ dueMs }) => (dueMs - 2_000) / 4_000));
    expect(measured.mean).toBeCloseTo(mean, 2);
    expect(Math.abs(measured.variance - variance)).toBeLessThan(0.002);
  },
);

test.each([
  "uniform",
  "beta, at: 8s, over: 4s",
  "beta, over: 1s, every: 3s",
  "instant, at: 1s, every: 2s, times: 3",
  "constant, rate: 700/s, at: 1s, over: 2s",
  "poisson, rate: 900/s, over: 1s, every: 2s",
  "ramp, rate: 1000/s",
  "ramp, from: 1000/s, rate: 0/s",
  "periodic, period: 3s",
  "exponential, period: 3s",
])("%s comes in order, the same each time, and as expected", async (shape) => {
  const plan = await planOf(scenario(`do: tau, shape: ${shape}`, 2_000));
  const timesMs = arrivalsOf(plan).map(({ dueMs }) => dueMs);
  expect(timesMs.every((ms, index) => ms >= (timesMs[index - 1] ?? 0))).toBe(true);
  expect(arrivalsOf(plan, 50).map(({ dueMs }) => dueMs)).toEqual(timesMs.slice(0, 50));
  for (const byMs of [1_000, 2_500, 9_000, 20_000]) {
    const expected = plan.traffic[0]!.expectedBy(byMs);
    const counted = timesMs.filter((ms) => ms < byMs).length;
    expect(Math.abs(counted - expected)).toBeLessThanOrEqual(4 * Math.sqrt(expected));
  }
});

test("poisson has exponential gaps", async () => {
  const all = await arrivals("do: tau, shape: poisson, rate: 2000/s");
  const { mean, variance } = moments(all.slice(1).map(({ dueMs }, at) => dueMs - all[at]!.dueMs));
  expect(mean).toBeCloseTo(0.5, 1);
  expect(variance / mean ** 2).toBeCloseTo(1, 1);
});

test("a rate walks a permutation of the devices, and triggers go in ID order", async () => {
  const inOrder = Array.from({ length: 20 }, (_, device) => device);
  const all = await arrivals("do: tau, shape: constant, rate: 4/s", 20);
  const devices = all.map(({ device }) => device);
  expect(all[3]).toMatchObject({ dueMs: 750, orAnyFree: true });
  expect(devices.slice(0, 20)).not.toEqual(inOrder);
  expect(devices.slice(0, 20).sort((a, b) => a - b)).toEqual(inOrder);
  expect(devices.slice(20)).toEqual(devices.slice(0, 20));
  const triggers = await arrivals("do: trigger, shape: constant, rate: 2/s", 20);
  expect(triggers.map(({ device }) => device)).toEqual(inOrder);
});

test("an entry's keys reach its arrivals", async () => {
  const keys =
    "do: pdn-connect, shape: constant, rate: 1/s, whenBusy: skip, priority: high, apn: iot";
  expect((await arrivals(keys))[0]).toMatchObject({
    orAnyFree: false,
    priority: "high",
    apn: "iot",
  });
});

test("each device's gaps are exponential, and a busy one is not replaced", async () => {
  const all = await arrivals("do: tau, shape: exponential, period: 1s", 4, "2000s");
  const own = all.filter(({ device }) => device === 3).map(({ dueMs }) => dueMs / 1_000);
  const { mean, variance } = moments(own.map((at, index) => at - (own[index - 1] ?? 0)));
  expect(Math.abs(mean - 1)).toBeLessThan(0.1);
  expect(Math.abs(variance - 1)).toBeLessThan(0.25);
  expect(all.some(({ orAnyFree }) => orAnyFree)).toBe(false);
});

test("a periodic device keeps its phase", async () => {
  const all = await arrivals("do: tau, shape: periodic, period: 2s");
  const own = all.filter(({ device }) => device === 2).map(({ dueMs }) => dueMs);
  expect(own.map((ms) => Math.round(ms - own[0]!))).toEqual([0, 2_000, 4_000, 6_000, 8_000]);
});

test("an endless storm of a million devices is generated as it is read", async () => {
  const plan = await planOf(
    scenario("do: attach, shape: beta, every: 1min", 1_000_000, "unlimited"),
  );
  expect(arrivalsOf(plan, 3).map(({ device }) => device)).toEqual([0, 1, 2]);
});

test("endless traffic with nothing in it ends", async () => {
  expect(await arrivals("do: tau, shape: poisson, rate: 0/s, every: 1s", 4, "unlimited")).toEqual(
    [],
  );
  expect(await arrivals("do: tau, shape: periodic, period: 1s", 0, "unlimited")).toEqual([]);
});

test.each([
  ["do: tau, shape: beta", "over: is missing"],
  ["do: tau, shape: beta, over: 2s, every: 1s", "is longer than every"],
  ["do: tau, shape: instant, times: 2", "needs every"],
  ["do: tau, shape: instant, rate: 2/s", "rate: unknown key; choose from"],
  ["do: tau, shape: poisson, rate: 2000000/s", "limit of 1000000/s"],
  ["do: tau, shape: periodic, period: 1us", "limit of 1000000 requests/s"],
  ["do: tau, shape: poisson, rate: 1/d, every: 1ms", "nearly always empty"],
  ["shape: instant", "do: is missing"],
])("{ %s } is refused", async (keys, message) => {
  expect(await refusalOf(scenario(keys, 4, "unlimited"))).toContain(message);
});

test("the offered load counts costs against the whole pool", async () => {
  const yaml = scenario("do: attach, shape: constant, rate: 300/s, at: 1s, over: 2s");
  const plan = await planOf(`${yaml}\nmme: { count: 2, capacity: 200/s, costs: { attach: 2 } }`);
  expect(offeredLoad(plan)).toMatchObject({
    requests: 600,
    meanPerSecond: 120,
    peakPerSecond: 600,
    peakAtMs: 1_000,
    capacityPerSecond: 400,
    overCapacityMs: 2_000,
    backlogMax: 400,
  });
});
