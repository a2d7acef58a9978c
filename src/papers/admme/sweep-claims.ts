// What the paper's text says of Fig. 3 to 5. "Control" is α_th = 0.6, as it is there.
import {
  combine,
  cutPercent,
  differs,
  greatest,
  inSection,
  least,
  margin,
  onEverySeed,
  onMean,
  placeOf,
  rises,
  sumOf,
  type Expectation,
  type Published,
  type Quantity,
  type Range,
  type Row,
} from "../contract/index.js";
import type { FigureName, Mobility } from "./experiments.js";
import { overWeights, type Threshold } from "./sweep.js";

type Span = readonly [fromWeight: number, toWeight: number];
const ALL: Span = [0, 1];
/** From this activity on, no UE switches. */
const NEAR_ONE = 0.95;

function valuesOf(
  mobility: Mobility,
  threshold: Threshold,
  figure: FigureName,
  [from, to] = ALL,
): Quantity[] {
  return overWeights(mobility, threshold, figure).flatMap(({ x, y }) =>
    x >= from && x <= to ? y : [],
  );
}

function pairwise(
  first: Quantity[],
  second: Quantity[],
  compare: (one: Quantity, other: Quantity) => Quantity,
): Quantity[] {
  return first.flatMap((one, at) => (second[at] ? compare(one, second[at]) : []));
}

const less = (one: Quantity, other: Quantity): Quantity => margin([one], [other]);
const fall = less;
const rise = (before: Quantity, after: Quantity): Quantity => less(after, before);

/** What control does to a figure, at each ρ of the span. */
function effect(
  change: typeof rise,
  mobility: Mobility,
  figure: FigureName,
  span = ALL,
): Quantity[] {
  return pairwise(
    valuesOf(mobility, "off", figure, span),
    valuesOf(mobility, 0.6, figure, span),
    change,
  );
}

function howMany(parts: readonly Quantity[], holds: (value: number) => boolean): Quantity {
  return combine(parts, (...values) => values.filter(holds).length);
}

const row = (label: string, ours: Quantity, expected: Expectation): Row => ({
  label,
  ours,
  ...expected,
});
const agrees = (published: Published, range: Range): Expectation => ({
  published,
  band: onEverySeed(range),
});
const misses = (published: Published, range: Range, reason: string): Expectation =>
  differs(published, onEverySeed(range), reason);
const ABOVE_ZERO = agrees("above 0", { above: 0 });

const evenAt = (threshold: Threshold): Quantity =>
  howMany(valuesOf("static", threshold, "fairness"), (fairness) => fairness >= NEAR_ONE);
const byAutonomy = ([0.6, 0.7, 0.8, "off"] as const).map((threshold) =>
  sumOf(valuesOf("static", threshold, "switchPercent")),
);
const aloneAt = (mobility: Mobility, weight: number): Quantity[] =>
  valuesOf(mobility, "off", "activity", [weight, weight]);

const NO_EFFECT = "With delay alone, our autonomous and controlled runs are the same.";

// prettier-ignore
const standing = inSection("Sweep with static UEs (Fig. 3a, 3b and 4)", [
  row("Autonomous: the lower activity of ρ = 0 and 1",
    least([...aloneAt("static", 0), ...aloneAt("static", 1)]), agrees({ about: 1 }, { min: NEAR_ONE })),
  row("Autonomous: the ρ with the most switches",
    placeOf("highest", overWeights("static", "off", "switchPercent")), agrees({ about: 0.5 }, { min: 0.4, max: 0.6 })),
  {
    ...row("Controlled: the lowest activity",
      least(valuesOf("static", 0.6, "activity")), { published: "above 0.9", band: onMean({ above: 0.9 }, 0.007) }),
    note: "Only just: a single seed can fall below 0.9.",
  },
  row("Controlled: the ρ with the lowest activity",
    placeOf("lowest", overWeights("static", 0.6, "activity")), agrees("0.55 or 0.6", { min: 0.5, max: 0.6 })),
  row("Control's least cut in switches, ρ = 0.1 to 0.8 (%)",
    least(effect(cutPercent, "static", "switchPercent", [0.1, 0.8])),
    misses("drastic at every ρ", { min: 35, max: 65 },
      "Near ρ = 0.5, neither a distant ADMME with little load nor a near one with much is good enough, so switching goes on.")),
  row("Control's least rise in RTT, ρ = 0 and 0.1 (ms)", least(effect(rise, "static", "rttMs", [0, 0.1])), ABOVE_ZERO),
  row("Control's rise in RTT, ρ = 0.2 (ms)", least(effect(rise, "static", "rttMs", [0.2, 0.2])),
    misses("above 0", { min: -1, max: 0.5 }, "In this network the two are level at that ρ.")),
  row("Control's least fall in RTT, ρ = 0.3 to 0.8 (ms)", least(effect(fall, "static", "rttMs", [0.3, 0.8])), ABOVE_ZERO),
  row("Control's fall in fairness, ρ = 0.8", least(effect(fall, "static", "fairness", [0.8, 0.8])), ABOVE_ZERO),
  row("Control's fall in RTT, ρ = 1 (ms)", least(effect(fall, "static", "rttMs", [1, 1])), misses("above 0", { min: -0.2, max: 0 }, NO_EFFECT)),
  row("Control's fall in fairness, ρ = 1", least(effect(fall, "static", "fairness", [1, 1])), misses("above 0", { min: -0.02, max: 0 }, NO_EFFECT)),
  {
    ...row("Controlled: the shorter RTT of ρ = 0.8 and 1 (ms)", least(valuesOf("static", 0.6, "rttMs", [0.8, 1])),
      misses({ about: 4 }, { min: 4.5, max: 6.5 }, "The UEs have not settled in 100 periods. With one ADMME at each site they do, in the run at ρ = 0.8 below.")),
    note: "The paper says this of small ρ, as if ρ weighted load. We judge it mirrored.",
  },
  row("Least rise in switches, summed over ρ, from α_th = 0.6 to 0.7, 0.8 and off", least(rises(byAutonomy)), ABOVE_ZERO),
  row("Values of ρ with a fairness near 1: α_th = 0.6 less 0.8", less(evenAt(0.6), evenAt(0.8)), ABOVE_ZERO),
]);

const EMPTY =
  "The eNodeBs drain. An empty one makes the load activity 0, so the UEs stay in the core.";
const DISTANT =
  "From ρ = 0.5, an ADMME that its UE has left is no longer good enough at α_th = 0.6.";
const highWeights = (["off", 0.6, 0.7, 0.8] as const).flatMap((threshold) =>
  valuesOf("walk", threshold, "rttMs", [0.8, 1]),
);

// prettier-ignore
const walking = inSection("Sweep with walking UEs (Fig. 3c, 3d and 5)", [
  row("Autonomous: the least rise in switches over static UEs (points)",
    least(pairwise(valuesOf("static", "off", "switchPercent"), valuesOf("walk", "off", "switchPercent"), rise)), ABOVE_ZERO),
  row("Autonomous: activity with load alone, ρ = 0", least(aloneAt("walk", 0)), misses({ about: 1 }, { max: 0.15 }, EMPTY)),
  row("Autonomous: rise in activity from ρ = 0.3 to 1", margin(aloneAt("walk", 1), aloneAt("walk", 0.3)),
    misses("little", { min: 0.3, max: 0.5 }, "The load activity stays near 0, so the activity grows with the weight of delay.")),
  row("Controlled: activity, ρ = 0", least(valuesOf("walk", 0.6, "activity", [0, 0])), misses({ about: 1 }, { max: 0.2 }, EMPTY)),
  row("Controlled: the lowest activity, ρ = 0.2 to 0.4", least(valuesOf("walk", 0.6, "activity", [0.2, 0.4])), agrees({ about: 1 }, { min: 0.9 })),
  row("Controlled: activity, ρ = 0.5", least(valuesOf("walk", 0.6, "activity", [0.5, 0.5])), misses({ about: 1 }, { min: 0.38, max: 0.6 }, DISTANT)),
  row("Control's least cut in switches, ρ = 0.5 to 1 (%)", least(effect(cutPercent, "walk", "switchPercent", [0.5, 1])),
    misses({ about: 50 }, { min: 0, max: 30 }, DISTANT)),
  row("The longest RTT at any α_th, ρ = 0.8 and 1 (ms)", greatest(highWeights),
    misses({ about: 52 }, { min: 44, max: 50 }, "The RTT is 44 ms to a UE's own SGW and 50 ms to the PGW. Most of our UEs are held at these two.")),
  row("Control's least rise in RTT (ms)", least(effect(rise, "walk", "rttMs")),
    misses("above 0 at every ρ", { min: -2, max: 0.5 }, "At high ρ the two are level, and either may be the shorter.")),
  row("Values of ρ, of 9, at which control is fairer by over 0.05", howMany(effect(rise, "walk", "fairness"), (gain) => gain > 0.05),
    misses("almost all", { min: 3, max: 6 }, "The margin of 0.05 is ours, to rule out chance. Control is that much fairer at low ρ. Elsewhere it is mostly a little ahead, and sometimes behind.")),
  row("Values of ρ, of 9, at which control is fairer at all", howMany(effect(rise, "walk", "fairness"), (gain) => gain > 0), {}),
]);

export const sweepRows: readonly Row[] = [...standing, ...walking];
