import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { groupMetrics } from "../../src/nodes/metrics.js";
import { simulate, simulateOne } from "../support/simulate.js";

/** How many standard errors apart two groups' success rates are. */
function distance(one, other) {
  const pooled = (one.succeeded + other.succeeded) / (one.requested + other.requested);
  const error = Math.sqrt(pooled * (1 - pooled) * (1 / one.requested + 1 / other.requested));
  return Math.abs(one.successRate - other.successRate) / error;
}

describe("groups that differ only in name, position or a priority that nothing acts on", () => {
  const group = fc.record({
    name: fc.stringMatching(/^[a-z]{3,8}$/),
    priority: fc.constantFrom("low", "normal", "high", "emergency"),
    cell: fc.constantFrom(1, 2, 3),
  });
  const world = fc.record({
    seed: fc.integer({ min: 1, max: 1e6 }),
    radio: fc.constantFrom("contention", "ideal"),
    swarms: fc.constantFrom(1, 3),
    traffic: fc.constantFrom(
      "shape: poisson, rate: 300/s",
      "shape: constant, rate: 200/s",
      "shape: constant, rate: 250/s",
    ),
    groups: fc.uniqueArray(group, { minLength: 3, maxLength: 3, selector: ({ name }) => name }),
  });

  it("get the same share of an overloaded MME", async () => {
    const property = fc.asyncProperty(world, async ({ seed, radio, swarms, traffic, groups }) => {
      const lines = groups.map(
        ({ name, priority, cell }) =>
          `g-${name}: { count: 3000, priority: ${priority}, cells: [${cell}], ` +
          `traffic: [{ do: service-request, ${traffic} }] }`,
      );
      const { result } = await simulateOne(
        `{ duration: 3s, drain: 6s, mme: { capacity: 200/s, queue: 20 },
           network: { cells: 3, swarms: ${swarms}, radio: { model: ${radio} } },
           devices: { ${lines.join(", ")} } }`,
        { seed },
      );
      const [first, ...others] = Object.values(result.groups);
      expect(first.successRate).toBeLessThan(0.5);
      for (const other of others) expect(distance(first, other)).toBeLessThan(4);
    });
    await fc.assert(property, { seed: 12, numRuns: 12 });
  });

  it.each(["service-request", "trigger"])(
    "share a burst alike, whatever their size: %s",
    async (what) => {
      const { result } = await simulateOne(`
      duration: 1s
      drain: 4s
      network: { radio: { model: ideal } }
      mme: { capacity: 100/s, queue: 500 }
      x-burst: &burst [{ do: ${what}, shape: instant }]
      devices:
        few: { count: 200, traffic: *burst }
        many: { count: 2000, traffic: *burst }`);
      expect(result.groups.many.successRate).toBeLessThan(0.3);
      expect(distance(result.groups.few, result.groups.many)).toBeLessThan(4);
    },
  );

  it("gives phones no priority on a plain MME", async () => {
    const { result } = await simulateOne(`
      duration: 10s
      drain: 6s
      seed: 4711
      mme: { capacity: 500/s }
      x-calls: &calls [{ do: service-request, shape: poisson, rate: 50/s, at: 1s }]
      devices:
        phones: { count: 1000, traffic: *calls }
        sos: { count: 1000, priority: emergency, traffic: *calls }
        meters:
          count: 20000
          priority: low
          traffic: [{ do: service-request, shape: poisson, rate: 1200/s }]`);
    for (const { successRate } of Object.values(result.groups)) {
      expect(Math.abs(successRate - 0.4)).toBeLessThan(0.07);
    }
  });
});

describe("the model's own bookkeeping", () => {
  it("spreads periodic updates evenly from time 0", async () => {
    const { measurements } = await simulateOne(`
      duration: 2h
      sampleEvery: 10min
      devices: { phones: { count: 5400 } }`);
    const updates = measurements.perInterval(groupMetrics.updates).slice(0, 12);
    expect(updates).toHaveLength(12);
    for (const count of updates) expect(Math.abs(count - 1000)).toBeLessThanOrEqual(5);
  });

  it("ends a capacity fault on time, and begins one at once", async () => {
    const { brief, slow } = await simulate(`
      duration: 20s
      network: { radio: { model: ideal } }
      mme: { t3412: unlimited }
      variants:
        brief:
          faults: [{ at: 2s, capacity: 1/min, for: 1s }]
          devices:
            phones: { count: 500, traffic: [{ do: service-request, shape: constant, rate: 10/s }] }
        slow:
          mme: { capacity: 1/s }
          faults: [{ at: 500ms, capacity: 15/min, for: 1s }]
          devices: { phones: { count: 1, traffic: [{ do: service-request, shape: instant }] } }`);
    expect(brief.result.groups.phones.successRate).toBe(1);
    expect(brief.result.groups.phones.latencyMs.max).toBeLessThan(1_010);
    // Half of the work is done before the fault, a quarter in it, and a quarter after it.
    expect(slow.result.groups.phones.latencyMs.max).toBeCloseTo(1_750, 1);
  });
});
