// Levenberg and Marquardt's method, for a function that is costly and a little rough.

/** Wide enough to see past the steps that whole messages make. */
const PROBE = 0.06;
const STEP_MAX = 0.7;
const DAMPINGS = [0.01, 0.3, 5];
const ROUNDS_MAX = 8;
/** It stops once a round gains less than this share. */
const GAIN_MIN = 0.03;
/** So good a fit is as good as the measurements. */
const CLOSE_ENOUGH = 0.01 ** 2;

export type Residuals = (point: readonly number[]) => Promise<number[]>;

export interface Fitted {
  readonly point: readonly number[];
  readonly residuals: readonly number[];
  /** The mean of their squares. */
  readonly loss: number;
}

const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, value, at) => sum + value * (b[at] ?? 0), 0);

/** By elimination. Each row ends in its right-hand side, and the matrix is positive definite. */
function solve(rows: number[][]): number[] {
  for (const [at, pivot] of rows.entries()) {
    const scale = pivot[at] ?? 1;
    pivot.forEach((value, column) => (pivot[column] = value / scale));
    for (const row of rows.filter((other) => other !== pivot)) {
      const factor = row[at] ?? 0;
      row.forEach((value, column) => (row[column] = value - factor * (pivot[column] ?? 0)));
    }
  }
  return rows.map((row) => row.at(-1) ?? 0);
}

function stepFrom({ point, residuals }: Fitted, slopes: readonly number[][], damping: number) {
  const rows = slopes.map((one, row) => [
    ...slopes.map((other, column) => dot(one, other) + (row === column ? damping : 0)),
    -dot(one, residuals),
  ]);
  const step = solve(rows);
  const scale = Math.min(1, STEP_MAX / Math.max(...step.map(Math.abs)));
  return point.map((value, at) => value + scale * (step[at] ?? 0));
}

/** The coordinates should be logarithms, so that one step size suits all. */
export async function leastSquares(
  residualsAt: Residuals,
  start: readonly number[],
): Promise<Fitted> {
  const evaluate = async (point: readonly number[]): Promise<Fitted> => {
    const residuals = await residualsAt(point);
    return { point, residuals, loss: dot(residuals, residuals) / residuals.length };
  };
  let best = await evaluate(start);
  for (let round = 0; start.length > 0 && round < ROUNDS_MAX && best.loss > CLOSE_ENOUGH; round++) {
    const from = best;
    const probe = round % 2 === 0 ? PROBE : -PROBE;
    const probes = await Promise.all(
      from.point.map((value, at) => evaluate(from.point.with(at, value + probe))),
    );
    const slopes = probes.map(({ residuals }) =>
      residuals.map((value, at) => (value - (from.residuals[at] ?? 0)) / probe),
    );
    const trials = await Promise.all(DAMPINGS.map((one) => evaluate(stepFrom(from, slopes, one))));
    best = [...trials, ...probes].reduce((a, b) => (b.loss < a.loss ? b : a), from);
    if (best.loss > (1 - GAIN_MIN) * from.loss) break;
  }
  return best;
}
