/** What several seeds say about one figure. Each part is null where there are too few values. */
export interface Estimate {
  /** The seeds that gave a value. */
  readonly n: number;
  readonly mean: number | null;
  /** The sample standard deviation between seeds. */
  readonly sd: number | null;
  /** Half the width of the mean's 95% confidence interval, by Student's t. */
  readonly ci95: number | null;
}

/** The chance that Student's t lies within ±√df·tan(angle): Abramowitz and Stegun 26.7.3–4. */
function coverage(angle: number, degreesOfFreedom: number): number {
  const odd = degreesOfFreedom % 2 === 1;
  const cosine = Math.cos(angle);
  let term = odd ? cosine : 1;
  let series = 0;
  for (let power = odd ? 1 : 0; power <= degreesOfFreedom - 2; power += 2) {
    series += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return odd ? (2 / Math.PI) * (angle + Math.sin(angle) * series) : Math.sin(angle) * series;
}

const criticalValues = new Map<number, number>();

/** The two-sided 95% critical value. */
export function studentT95(degreesOfFreedom: number): number {
  const known = criticalValues.get(degreesOfFreedom);
  if (known !== undefined) return known;
  let [low, high] = [0, Math.PI / 2];
  while (high - low > 1e-13) {
    const middle = (low + high) / 2;
    if (coverage(middle, degreesOfFreedom) < 0.95) low = middle;
    else high = middle;
  }
  const value = Math.sqrt(degreesOfFreedom) * Math.tan(low);
  criticalValues.set(degreesOfFreedom, value);
  return value;
}

/** Leaves out the seeds that have no value. */
export function estimate(samples: readonly (number | null | undefined)[]): Estimate {
  const values = samples.filter((value): value is number => Number.isFinite(value));
  const [first] = values;
  const n = values.length;
  if (first === undefined) return { n, mean: null, sd: null, ci95: null };
  if (n === 1) return { n, mean: first, sd: null, ci95: null };
  // Summing the differences from one value gives equal values their exact mean and no spread.
  const mean = first + values.reduce((sum, value) => sum + (value - first), 0) / n;
  const sd = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (n - 1));
  return { n, mean, sd, ci95: (studentT95(n - 1) * sd) / Math.sqrt(n) };
}

/** A chart's line through estimates, inside their confidence intervals. */
export function withInterval(
  estimates: readonly (Estimate | undefined)[],
): Record<"y" | "low" | "high", (number | null)[]> {
  const edge = (side: number): (number | null)[] =>
    estimates.map((at) => (at?.mean == null || at.ci95 === null ? null : at.mean + side * at.ci95));
  return { y: estimates.map((at) => at?.mean ?? null), low: edge(-1), high: edge(1) };
}

/** Seeds are always 1 to N, so that nobody picks them. */
export function firstSeeds(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index + 1);
}

export function describeSeeds(count: number): string {
  return count === 1 ? "seed 1" : `seeds 1 to ${count}`;
}
