import type { PagingSettings } from "../api.js";
import type { Options } from "./options.js";

export interface Load {
  /** λ: the group's triggers in a millisecond. */
  readonly perMs: number;
  /** r · λ: the share of the time that random access would need for chunks of the last size. */
  readonly accessShare: number;
}

export function firstChunkSize({ chunk, chunkMin, addressing }: Options): number {
  if (chunk !== "auto") return chunk === "all" ? Infinity : chunk;
  return addressing === "prefix" ? 2 ** Math.ceil(Math.log2(chunkMin)) : chunkMin;
}

/**
 * Eq. 2 and 3: the smallest chunks that fit the group's paging occasion, if random access keeps
 * up with them. Otherwise, as many devices as are asked for in two cycles.
 */
export function nextChunkSize(chosen: Options, paging: PagingSettings, load: Load): number {
  const least = firstChunkSize(chosen);
  if (chosen.chunk !== "auto") return least;
  const perCycle = load.perMs * paging.cycleMs;
  const keepsUp = load.accessShare <= 1;
  const size = keepsUp ? Math.ceil(perCycle / paging.recordsPerOccasion) : Math.floor(2 * perCycle);
  if (chosen.addressing === "range") return Math.max(least, size);
  // Rounding the smallest size that fits down would overfill the occasion.
  return Math.max(least, 2 ** (keepsUp ? Math.ceil : Math.floor)(Math.log2(size)));
}
