/** A side that is left out is open. `min` and `max` belong to the range; the others do not. */
export interface Range {
  readonly min?: number;
  readonly max?: number;
  readonly above?: number;
  readonly below?: number;
}

/** Where our figure must lie. */
export type Band = Range &
  ({ readonly on: "mean"; readonly seedSd: number } | { readonly on: "every-seed" });

/**
 * A band for the mean over seeds. `seedSd` is the standard deviation between seeds that came
 * with the band; `--quick` widens each side by three times it over the root of the seed count.
 * It is stated rather than taken from the run: two seeds cannot estimate it, and one wild seed
 * would always widen the band enough to pass.
 */
export function onMean(range: Range, seedSd: number): Band {
  return { ...range, on: "mean", seedSd };
}

/** A band that each single seed must meet. It already allows for chance, and is never widened. */
export function onEverySeed(range: Range): Band {
  return { ...range, on: "every-seed" };
}

/** `centre` give or take `percent` of it. */
export function around(centre: number, percent: number): Range {
  const reach = (Math.abs(centre) * percent) / 100;
  return { min: centre - reach, max: centre + reach };
}

export function contains(range: Range, value: number | null): boolean {
  const { min = -Infinity, max = Infinity, above = -Infinity, below = Infinity } = range;
  return value !== null && value >= min && value <= max && value > above && value < below;
}
