import type { Random } from "../../kernel/random.js";

/** The devices of a group, round and round, in ID order. */
export function walkInOrder(count: number): () => number {
  let step = 0;
  return () => step++ % count;
}

/**
 * The same in a random order that every round repeats, so that a device's turns lie as far apart
 * as they can. The order is shuffled as it is walked.
 */
export function walkShuffled(count: number, random: Random): () => number {
  let order: Uint32Array | undefined;
  let step = 0;
  return () => {
    order ??= new Uint32Array(count).map((_, device) => device);
    if (step >= count) return order[step++ % count] ?? 0;
    const other = step + random.below(count - step);
    const device = order[other] ?? 0;
    order[other] = order[step] ?? 0;
    return (order[step++] = device);
  };
}
