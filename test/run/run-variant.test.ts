import { describe, expect, it } from "vitest";
import type { Scheme } from "../../src/nodes/hooks/scheme.js";
import { groupMetrics, mmeMetrics } from "../../src/nodes/metrics.js";
import type { VariantOutcome } from "../../src/run/run-variant.js";
import { simulate, simulateOne } from "../support/simulate.js";

const STORM = `
  duration: 4s
  network: { cells: 2, links: { delay: 2ms, jitter: 3ms, loss: 1% } }
  mme: { capacity: 200/s }
  devices:
    phones: { count: 100, traffic: [{ do: service-request, shape: poisson, rate: 40/s }] }
    meters: { count: 400, priority: low, traffic: [{ do: attach, shape: beta, over: 1s }] }
`;

/** 50 service requests a second, each of which takes 10 ms of the MME. */
const steady = (fault: string): string => `
  duration: 20s
  drain: 20s
  sampleEvery: 1s
  network: { cells: 1, radio: { model: ideal } }
  mme: { capacity: 100/s }
  devices:
    phones: { count: 1000, traffic: [{ do: service-request, shape: constant, rate: 50/s }] }
  faults: [${fault}]
`;

/** At the end of every interval, and not only at the end of the run. */
function expectEveryRequestAccountedFor({ result, measurements }: VariantOutcome): void {
  for (const { requested, succeeded, failed, skipped, pending, failures } of Object.values(
    result.groups,
  )) {
    expect(succeeded + failed + skipped + pending).toBe(requested);
    expect(Object.values(failures).reduce((sum, count) => sum + count)).toBe(failed);
  }
  const { requested, succeeded, failed, skipped, pending } = groupMetrics;
  for (const timeMs of measurements.timesMs.filter((_, at) => at % 5 === 0)) {
    const sofar = measurements.between(-1, timeMs);
    const parts = [succeeded, failed, skipped, pending].map((metric) => sofar.total(metric));
    expect(parts.reduce((sum, part) => sum + part)).toBe(sofar.total(requested));
  }
}

it("gives the same result and series for one seed, and others for another", async () => {
  const first = await simulateOne(STORM, { seed: 7 });
  const again = await simulateOne(STORM, { seed: 7 });
  const other = await simulateOne(STORM, { seed: 8 });
  expect(first.result.mme.dropped).toBeGreaterThan(0);
  expect(JSON.stringify(again.result)).toBe(JSON.stringify(first.result));
  expect(JSON.stringify(again.measurements.toData())).toBe(
    JSON.stringify(first.measurements.toData()),
  );
  expect(other.result).not.toEqual(first.result);
  expect(first.result.fidelity).toEqual({ ok: true, reasons: [], twin: "not-compared" });
  expect(first.result).not.toHaveProperty("nodes");
  expectEveryRequestAccountedFor(first);
});

it("gives every variant the same arrivals", async () => {
  const { a, b } = await simulate(`${STORM}  variants: { a: {}, b: { mme: { capacity: 50/s } } }`);
  const arrivals = ({ measurements }: VariantOutcome) =>
    measurements.between(-1, 4_000).perInterval(groupMetrics.requested);
  expect(arrivals(b!)).toEqual(arrivals(a!));
  expect(b!.result.mme.served).toBeLessThan(a!.result.mme.served);
});

describe("a fault from 5 s to 7 s", () => {
  async function withFault(fault: string) {
    const outcome = await simulateOne(steady(fault));
    const { result, measurements } = outcome;
    expectEveryRequestAccountedFor(outcome);
    expect(result.faults).toMatchObject([{ forMs: 2_000 }]);
    expect(result.fidelity.ok).toBe(true);
    // Service is whole again by the end.
    const late = measurements.between(16_000, 19_000);
    expect(late.total(groupMetrics.succeeded)).toBeGreaterThanOrEqual(149);
    return { ...result, phones: result.groups.phones!, during: measurements.between(5_000, 7_000) };
  }

  it("restart of the MME: it serves nothing, forgets its UEs and keeps its counts", async () => {
    const { during, mme, phones } = await withFault("{ at: 5s, restart: mme-1, down: 2s }");
    expect(during.total(mmeMetrics.served)).toBe(0);
    expect(during.total(mmeMetrics.registered)).toBe(0);
    expect(phones.rejects).toBeGreaterThan(500);
    expect(mme.served).toBeGreaterThanOrEqual(phones.succeeded);
  });

  it("restart of the eNodeB: nothing reaches the MME", async () => {
    const { during } = await withFault("{ at: 5s, restart: enb-1, down: 2s }");
    expect(during.total(mmeMetrics.received)).toBe(0);
  });

  it("restart of the swarm: what it had under way fails", async () => {
    const { phones } = await withFault("{ at: 5005ms, restart: swarm-1, down: 2s }");
    expect(phones.failures.restart).toBe(1);
  });

  it("pause: the MME answers late, and drops what its queue cannot hold", async () => {
    const { mme, phones } = await withFault("{ at: 5s, pause: mme-1, for: 2s }");
    expect(phones.latencyMs.max).toBeGreaterThanOrEqual(2_000);
    expect(mme.dropped).toBeGreaterThanOrEqual(100 - 41);
    expect(mme.dropped).toBeLessThanOrEqual(101 - 41);
  });

  it("cut: the requests of those two seconds time out", async () => {
    const { phones } = await withFault("{ at: 5s, cut: [enb-1, mme-1], for: 2s }");
    expect(phones.failures.timeout).toBe(100);
  });

  it("impair: a delay on S1 shows twice in the latency", async () => {
    const { phones } = await withFault("{ at: 5s, impair: s1, delay: 100ms, for: 2s }");
    expect(phones.latencyMs.max).toBeCloseTo(210);
    expect(phones.failed).toBe(0);
  });

  it("capacity: the MME serves at the new rate", async () => {
    const { during } = await withFault("{ at: 5s, capacity: 10/s, for: 2s }");
    expect(Math.abs(during.total(mmeMetrics.served) - 20)).toBeLessThanOrEqual(1);
  });
});

describe("a scheme's figures", () => {
  const withFigures = (figures: Scheme["figures"], more = "") =>
    simulateOne(`${steady("")}  schemes: { mine: {} }\n  ${more}`, {
      schemes: [{ name: "mine", figures }],
      set: ["duration=1s"],
    });

  it("are in the result, where thresholds see them", async () => {
    const { result } = await withFigures(
      { served: (measured) => measured.total(mmeMetrics.served), nothing: () => 0 / 0 },
      "thresholds: [schemes.mine.served == 50, schemes.mine.nothing < 1]",
    );
    expect(result.schemes).toEqual({ mine: { served: 50, nothing: null } });
    expect(result.thresholds.map(({ ok }) => ok)).toEqual([true, false]);
  });

  it("name the scheme and the figure when they throw", async () => {
    const run = withFigures({ broken: () => JSON.parse("{") });
    await expect(run).rejects.toThrow(/^scheme mine threw in figures.broken/);
  });
});
