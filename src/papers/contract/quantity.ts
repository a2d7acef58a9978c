/** A number that has one value for each seed, read from one experiment or from several. */
export interface Quantity {
  readonly experiments: readonly string[];
  /** `read` gives the numbers of one seed, and NaN for one that has no value. */
  valueIn(read: (experiment: string, number: string) => number): number;
}

/** Combines the values of the same seed. If one has no value, neither has the result. */
export function combine(
  parts: readonly Quantity[],
  formula: (...values: number[]) => number,
): Quantity {
  return {
    experiments: [...new Set(parts.flatMap((part) => part.experiments))],
    valueIn(read) {
      const values = parts.map((part) => part.valueIn(read));
      return values.every(Number.isFinite) ? formula(...values) : NaN;
    },
  };
}

export function ratio(numerator: Quantity, denominator: Quantity): Quantity {
  return combine([numerator, denominator], (above, below) => above / below);
}

/** By how many percent `after` is below `before`. */
export function cutPercent(before: Quantity, after: Quantity): Quantity {
  return combine([before, after], (from, to) => 100 * (1 - to / from));
}

/** The least of `higher` minus the greatest of `lower`: above 0 when the ordering holds. */
export function margin(higher: readonly Quantity[], lower: readonly Quantity[]): Quantity {
  return combine(
    [...higher, ...lower],
    (...values) =>
      Math.min(...values.slice(0, higher.length)) - Math.max(...values.slice(higher.length)),
  );
}

/** One point of a curve that takes an experiment for each `x`. */
export interface QuantityAt {
  readonly x: number;
  readonly y: Quantity;
}

/** The `x` at which `y` is highest or lowest; the first, in a tie. */
export function placeOf(extreme: "highest" | "lowest", points: readonly QuantityAt[]): Quantity {
  const pick = extreme === "highest" ? Math.max : Math.min;
  return combine(
    points.map((point) => point.y),
    (...values) => points[values.indexOf(pick(...values))]?.x ?? NaN,
  );
}

export function least(parts: readonly Quantity[]): Quantity {
  return combine(parts, Math.min);
}

export function greatest(parts: readonly Quantity[]): Quantity {
  return combine(parts, Math.max);
}

export function sumOf(parts: readonly Quantity[]): Quantity {
  return combine(parts, (...values) => values.reduce((sum, value) => sum + value, 0));
}

/** How much each part is above the one before it. */
export function rises(parts: readonly Quantity[]): Quantity[] {
  return parts.slice(1).map((part, at) => margin([part], parts.slice(at, at + 1)));
}
