import type { Random } from "../../kernel/random.js";

/** All items of the lists in a random order that keeps each list's own. */
export function interleave<Item>(lists: readonly (readonly Item[])[], random: Random): Item[] {
  const left = lists.map((list) => list.toReversed());
  const merged: Item[] = [];
  for (let count = left.reduce((sum, list) => sum + list.length, 0); count > 0; count--) {
    let place = random.below(count);
    const item = left.find((list) => (place -= list.length) < 0)?.pop();
    if (item !== undefined) merged.push(item);
  }
  return merged;
}
