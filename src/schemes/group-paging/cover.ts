import { MEMBERS_MAX, type Span } from "./address.js";
import type { Options } from "./options.js";
import type { Roster } from "./roster.js";

/** What one paging record can name, and the members that it wakes. */
export interface Piece extends Span {
  readonly members: Uint32Array;
}

/** The largest aligned block that holds `member` and lies within `room`. */
function blockAround(member: number, room: Span): Span {
  for (let length = MEMBERS_MAX; ; length /= 2) {
    const first = member - (member % length);
    if (first >= room.first && first + length <= room.end) return { first, end: first + length };
  }
}

function* blocksOf(run: Uint32Array, room: Span): Generator<Piece> {
  for (let from = 0, to = 0; from < run.length; from = to) {
    const block = blockAround(run[from] ?? 0, room);
    while ((run[to] ?? Infinity) < block.end) to++;
    yield { ...block, members: run.subarray(from, to) };
  }
}

/**
 * The fewest addresses that wake all of `sorted` and nobody else. An address may pass over
 * numbers that were not issued, such as those of detached devices or of another MME's.
 */
export function cover(
  sorted: Uint32Array,
  roster: Pick<Roster, "neighbourOf">,
  addressing: Options["addressing"],
): Piece[] {
  const pieces: Piece[] = [];
  let from = 0;
  for (const [at, last] of sorted.entries()) {
    const next = roster.neighbourOf(last, 1);
    if (sorted[at + 1] === next) continue;
    const members = sorted.subarray(from, at + 1);
    const first = members[0] ?? 0;
    from = at + 1;
    if (addressing === "range") pieces.push({ first, end: last + 1, members });
    else pieces.push(...blocksOf(members, { first: roster.neighbourOf(first, -1) + 1, end: next }));
  }
  return pieces;
}
