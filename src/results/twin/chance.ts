// How far apart two runs of one variant may be by chance. docs/results.md states these rules.

import type { Distribution } from "../../kernel/distribution.js";

const STANDARD_DEVIATIONS = 3;
const SHARE = 0.25;
export const TIME_MS = 50;

/** `slack` is a difference that has another innocent cause. */
export function countsDiffer(a: number, b: number, slack = 0): boolean {
  return Math.abs(a - b) > STANDARD_DEVIATIONS * Math.sqrt(a + b) + slack;
}

export function amountsDiffer(a: number, b: number): boolean {
  return Math.abs(a - b) > SHARE * Math.min(Math.abs(a), Math.abs(b));
}

export function timesDiffer(aMs: number, bMs: number): boolean {
  return Math.abs(aMs - bMs) > TIME_MS && amountsDiffer(aMs, bMs);
}

export interface Share {
  readonly share: number;
  readonly of: number;
}

/** Compares the counts of the rarer outcome, as if both had the smaller number of trials. */
export function sharesDiffer(a: Share, b: Share): boolean {
  const trials = Math.min(a.of, b.of);
  const rarer = ({ share }: Share): number => (a.share + b.share > 1 ? 1 - share : share);
  return countsDiffer(trials * rarer(a), trials * rarer(b));
}

/**
 * A percentile rests on the few values beyond it, and one retry more can move it by seconds. So
 * the numbers of values that are clearly above the lower percentile must differ too.
 */
export function tailsDiffer(a: Distribution, b: Distribution, lowerMs: number): boolean {
  const barMs = lowerMs + Math.max(TIME_MS, SHARE * lowerMs);
  const slow = (one: Distribution): Share => ({
    share: 1 - one.countAtMost(barMs) / one.count,
    of: one.count,
  });
  return sharesDiffer(slow(a), slow(b));
}
