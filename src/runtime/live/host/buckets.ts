/** Users' own queries may name these bounds, so they never change. */
const RELEASED_MS = [
  1, 2.5, 5, 10, 25, 50, 100, 250, 500, 1_000, 2_500, 5_000, 10_000, 30_000, 60_000, 300_000,
  1_800_000,
];
/** The bound 0 lets a percentile say that nothing waited at all. */
const SMALL_MS = [0, 0.25, 0.5];
/** Prometheus may put a percentile anywhere in its bucket, so this limits the error. */
const GROWTH_MAX = 1.14;

/** From `lowMs` up to, but without, `highMs`, in steps of one ratio. */
function stepsMs(lowMs: number, highMs: number): number[] {
  const count = Math.ceil(Math.log(highMs / lowMs) / Math.log(GROWTH_MAX));
  return Array.from({ length: count }, (_, at) => lowMs * (highMs / lowMs) ** (at / count));
}

/** The upper bounds of every exported histogram, in rising order. */
export const BUCKETS_MS: readonly number[] = [
  ...SMALL_MS,
  ...RELEASED_MS.flatMap((lowMs, at) => {
    const highMs = RELEASED_MS.at(at + 1);
    return highMs === undefined ? lowMs : stepsMs(lowMs, highMs);
  }),
].map((ms) => Number(ms.toPrecision(3)));
