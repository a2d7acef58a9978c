import type { Random } from "../../kernel/random.js";
import { formatDuration, positiveDuration } from "../../kernel/units.js";
import { limits } from "../limits.js";
import { bounded } from "../schema/values.js";
import { defineShape, type Due, type ShapeContext } from "./shape.js";
import { sortedUniform } from "./sorted-uniform.js";

/** Every device once, at independent random times. `offsetOf` maps a uniform value to a time. */
function* batch(count: number, random: Random, offsetOf: (u: number) => number): Generator<Due> {
  let device = 0;
  for (const u of sortedUniform(count, random)) {
    yield { offsetMs: offsetOf(u), device, lastOfBatch: ++device === count };
  }
}

const betaCdf = (x: number): number => x * x * x * (20 + x * (-45 + x * (36 - 10 * x)));
const betaDensity = (x: number): number => 60 * x * x * (1 - x) * (1 - x) * (1 - x);

/** Newton's method from `least`, a value below the answer, halving where it overshoots. */
function betaQuantile(u: number, least: number): number {
  let [low, high, x] = [least, 1, least];
  for (let step = 0; step < 60; step++) {
    const miss = betaCdf(x) - u;
    if (Math.abs(miss) < 1e-13) break;
    if (miss < 0) low = x;
    else high = x;
    const next = x - miss / betaDensity(x);
    x = next > low && next < high ? next : (low + high) / 2;
  }
  return x;
}

export const instant = defineShape({
  summary: "Every device once, all at the same moment.",
  keys: {},
  plan: (_keys, { group }) => ({
    expectedBy: () => group.count,
    dues: (random) => batch(group.count, random, () => 0),
  }),
});

export const uniform = defineShape({
  summary: "Every device once, at a uniformly random time.",
  keys: {},
  spreads: true,
  plan: (_keys, { group, overMs }) => ({
    expectedBy: (offsetMs) => (group.count * offsetMs) / overMs,
    dues: (random) => batch(group.count, random, (u) => u * overMs),
  }),
});

export const beta = defineShape({
  summary: "Every device once, at a time drawn from Beta(3, 4), as in TR 37.868.",
  keys: {},
  spreads: true,
  plan: (_keys, { group, overMs }) => ({
    expectedBy: (offsetMs) => group.count * betaCdf(offsetMs / overMs),
    dues(random) {
      let x = 0;
      return batch(group.count, random, (u) => (x = betaQuantile(u, x)) * overMs);
    },
  }),
});

function isWithinLimit(periodMs: number, { entry, group }: ShapeContext): boolean {
  const shortestMs = (group.count * 1_000) / limits.ratePerSecond;
  if (periodMs >= shortestMs) return true;
  const fix = `make it ${formatDuration(shortestMs)} or more`;
  entry.at("period").error(`passes the limit of ${limits.ratePerSecond} requests/s; ${fix}`);
  return false;
}

export const periodic = defineShape({
  summary: "Every device once in each period, at a random phase of its own.",
  keys: { period: bounded(positiveDuration).describe("The time between a device's requests.") },
  plan({ period }, context) {
    if (!isWithinLimit(period, context)) return undefined;
    const { count } = context.group;
    return {
      expectedBy: (offsetMs) => (count * offsetMs) / period,
      *dues(random) {
        for (let round = 0; ; round++) {
          yield* batch(count, random.stream("phases"), (u) => (round + u) * period);
        }
      },
    };
  },
});

export const exponential = defineShape({
  summary: "Every device on its own, again and again, after exponential gaps.",
  keys: { period: bounded(positiveDuration).describe("The mean gap between a device's requests.") },
  plan({ period }, context) {
    if (!isWithinLimit(period, context)) return undefined;
    const { count } = context.group;
    return {
      expectedBy: (offsetMs) => (count * offsetMs) / period,
      *dues(random) {
        let offsetMs = 0;
        while (count > 0) {
          offsetMs += random.exponential(period / count);
          yield { offsetMs, device: random.below(count) };
        }
      },
    };
  },
});
