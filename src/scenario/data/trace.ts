import type { Random } from "../../kernel/random.js";
import type { Procedure } from "../../nodes/settings.js";

export interface TraceRequest {
  readonly offsetMs: number;
  readonly device?: number | undefined;
  readonly procedure: Procedure | undefined;
}

/** A user's own traffic, from a file of any kind. */
export interface Trace {
  readonly procedures: readonly Procedure[];
  readonly lastMs: number;
  readonly warnings: readonly string[];
  /** Exact for a short trace, and from an even sample of a long one. */
  requestsBefore(offsetMs: number): number;
  /** In order of time. A table that is in order is read as they are asked for. */
  requests(random: Random): Iterable<TraceRequest>;
}

/** Hides the binary noise of subtracting two Unix times. */
export function toMicroseconds(ms: number): number {
  return Math.round(ms * 1e3) / 1e3;
}

export function countBelow(sorted: readonly number[], limit: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] ?? limit) < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
