import { estimate, type Estimate } from "../../studies/statistics.js";
import { contains, numberOf, type Band, type Range, type Row } from "../contract/index.js";

const QUICK_STANDARD_ERRORS = 3;

/** A published number, a published claim in words, or only what stormbed is known to give. */
export type Against = "number" | "claim" | "regression";

/**
 * `shown` has no band; `incomplete` lacks some of its seeds, after an interruption. A row that
 * differs from the paper is in its regression band, or else it is a `fail`.
 */
export type Verdict = "pass" | "fail" | "shown" | "not-reproduced" | "incomplete";

export interface RowResult extends Estimate {
  readonly section: string | null;
  readonly label: string;
  readonly published: number | string | null;
  /** Null for a row with no band. */
  readonly against: Against | null;
  /** Kept for programs that read it. No row quotes a figure that was not checked. */
  readonly unverified: false;
  readonly experiments: readonly string[];
  /** Of seed 1, 2 and so on. */
  readonly values: readonly (number | null)[];
  /** As the paper's folder states it, before any widening. */
  readonly band: Band | null;
  /** What `--quick` added to each side of the band. */
  readonly widenedBy: number;
  /** It is in its band only thanks to that widening, which confirms nothing that was published. */
  readonly onlyWhenWidened: boolean;
  readonly verdict: Verdict;
  readonly fitted: string | null;
  /** Why the row differs from the paper. */
  readonly reason: string | null;
  readonly note: string | null;
}

export function widen({ min, max, above, below }: Range, by: number): Range {
  const move = (edge: number | undefined, side: number): number | undefined =>
    edge === undefined ? undefined : edge + side * by;
  return { min: move(min, -1), max: move(max, 1), above: move(above, -1), below: move(below, 1) };
}

function againstOf({ published, band }: Row): Against | null {
  if (published === undefined) return band ? "regression" : null;
  return numberOf(published) === undefined ? "claim" : "number";
}

/** `planned` has an entry for each seed, as `Samples.values` gives them. */
export function judge(
  row: Row,
  planned: readonly (number | null | undefined)[],
  quick: boolean,
): RowResult {
  const { band, differsBecause, published = null } = row;
  const values = planned.map((value) => value ?? null);
  const ours = estimate(values);
  const standardError = band?.on === "mean" ? band.seedSd / Math.sqrt(values.length) : 0;
  const widenedBy = quick ? QUICK_STANDARD_ERRORS * standardError : 0;

  let verdict: Verdict = band ? "fail" : "shown";
  let onlyWhenWidened = false;
  if (planned.includes(undefined)) verdict = "incomplete";
  else if (band && ours.n === values.length) {
    const judged = band.on === "mean" ? [ours.mean] : values;
    const isIn = (range: Range): boolean => judged.every((value) => contains(range, value));
    if (isIn(widen(band, widenedBy))) {
      verdict = differsBecause === undefined ? "pass" : "not-reproduced";
      onlyWhenWidened = !isIn(band);
    }
  }
  return {
    section: row.section ?? null,
    label: row.label,
    published: published && typeof published === "object" ? `about ${published.about}` : published,
    against: againstOf(row),
    unverified: false,
    experiments: row.ours.experiments,
    ...ours,
    values,
    band: band ?? null,
    widenedBy,
    onlyWhenWidened,
    verdict,
    fitted: row.fitted ?? null,
    reason: differsBecause ?? null,
    note: row.note ?? null,
  };
}

/** A quick run has found no fault in the row, but has not shown what the paper says either. */
export function isInconclusive({ verdict, against, onlyWhenWidened }: RowResult): boolean {
  return verdict === "pass" && against !== "regression" && onlyWhenWidened;
}
