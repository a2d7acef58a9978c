// The containers of S1AP, in which each value has an id and a criticality (TS 36.413 9.3.7, 10.3).
import { MALFORMED, NOT_UNDERSTOOD, type Reader } from "../binary/reader.js";
import { allOf, type Fields, part, type Part, type Type } from "../binary/table.js";
import type { Writer } from "../binary/writer.js";
import { beginOpen, endOpen, readOpen, skipOpen } from "./per/lengths.js";
import { sequenceEndingIn, skipAdditions } from "./per/types.js";

export const REJECT = 0;
export const IGNORE = 1;
export const NOTIFY = 2;
export type Criticality = typeof REJECT | typeof IGNORE | typeof NOTIFY;

/** What reading had to pass over, as `Reader.skipped` holds it. From `lacksVital` on, it is void. */
export const Skipped = {
  nothing: 0,
  toNotify: 1,
  /** The standard says to go on without the IE, but the message then means nothing. */
  lacksVital: 2,
  missing: 3,
  unknown: 4,
  repeated: 5,
} as const;

function note(reader: Reader, skipped: number): void {
  if (skipped > reader.skipped) reader.skipped = skipped;
}

function noteUnknown(reader: Reader, header: number): void {
  const criticality = (header & 0xff) >> 6;
  if (criticality !== IGNORE)
    note(reader, criticality === REJECT ? Skipped.unknown : Skipped.toNotify);
}

/** The three octets before an open type: for an IE its id, and always a criticality. */
export function readHeader(reader: Reader): number {
  const { bytes } = reader;
  const at = reader.take(3);
  const last = bytes[at + 2] as number;
  if (last >> 6 > NOTIFY) throw MALFORMED;
  return ((bytes[at] as number) << 16) | ((bytes[at + 1] as number) << 8) | last;
}

function headerOf(id: number, criticality: Criticality): number {
  return (id << 8) | (criticality << 6);
}

/** An extensible sequence with an extension container, in which the standard defines `unused`. */
export function sequence<Body>(
  parts: readonly Part<Body>[],
  unused: readonly number[] = [],
): Part<Body> {
  return sequenceEndingIn(parts, (reader) => {
    for (let left = reader.uint(2) + 1; left > 0; left--) {
      const header = readHeader(reader);
      skipOpen(reader);
      if (!unused.includes(header >> 8)) noteUnknown(reader, header);
    }
  });
}

const ITEMS_MAX = 256;

/** A list in which each item is an IE. */
export function items<Item>(
  id: number,
  criticality: Criticality,
  { shape, write, read }: Type<Item>,
): Type<readonly Item[]> {
  const header = headerOf(id, criticality);
  return {
    shape: { is: "list", item: shape, min: 1, max: ITEMS_MAX },
    write(writer, list, field) {
      writer.checkSize(field, list.length, 1, ITEMS_MAX, "items");
      writer.uint(list.length - 1, 1);
      for (const item of list) {
        const start = beginOpen(writer, header);
        write(writer, item, field);
        endOpen(writer, start);
      }
    },
    read(reader) {
      let list: Item[] | undefined;
      for (let left = reader.octet() + 1; left > 0; left--) {
        const itsHeader = readHeader(reader);
        try {
          if (itsHeader >> 8 !== id) {
            skipOpen(reader);
            throw NOT_UNDERSTOOD;
          }
          const item = readOpen(reader, read, undefined);
          if (list === undefined) list = [item];
          else list.push(item);
        } catch (error) {
          if (error !== NOT_UNDERSTOOD) throw error;
          noteUnknown(reader, itsHeader);
        }
      }
      if (list === undefined) throw NOT_UNDERSTOOD;
      return list;
    },
  };
}

/** A row of a message's table. The IE is optional if its part is. */
export interface Ie<Body> extends Part<Body> {
  readonly id: number;
  readonly criticality: Criticality;
  /** Stands in for a mandatory IE of criticality ignore that is missing. */
  readonly otherwise: Fields | undefined;
}

export function ie<Body>(
  id: number,
  criticality: Criticality,
  { shape, isIn, write, read }: Part<Body>,
  otherwise?: Fields,
): Ie<Body> {
  return { id, criticality, shape, isIn, write, read, otherwise };
}

function writeIes<Body>(writer: Writer, ies: readonly Ie<Body>[], body: Body): void {
  // The message's extension bit, and the high octet of its count of IEs.
  writer.uint(0, 3);
  const countAt = writer.align() - 1;
  let count = 0;
  for (const row of ies) {
    if (row.isIn?.(body) === false) continue;
    const start = beginOpen(writer, headerOf(row.id, row.criticality));
    row.write(writer, body);
    endOpen(writer, start);
    count += 1;
  }
  writer.bytes[countAt] = count;
}

function noteMissing(reader: Reader, row: Ie<never>, into: Fields): void {
  if (row.criticality === REJECT) note(reader, Skipped.missing);
  else if (row.otherwise === undefined) note(reader, Skipped.lacksVital);
  else Object.assign(into, row.otherwise);
}

/** A message's IEs, which are read in any order. `unused` are the others that it may hold. */
export function protocolIes<Body>(
  ies: readonly Ie<Body>[],
  unused: readonly number[] = [],
): Part<Body> {
  const ids = ies.map(({ id }) => id);
  const mandatory = ies.reduce((set, { isIn }, index) => (isIn ? set : set | (1 << index)), 0);
  return part({
    shape: allOf(ies),
    write: (writer, body) => writeIes(writer, ies, body),
    read(reader, into) {
      const isExtended = reader.octet() >= 0x80;
      // Sets of rows, with a bit for each.
      let met = 0;
      let understood = 0;
      for (let count = reader.uint(2), place = 0; place < count; place++) {
        const header = readHeader(reader);
        const id = header >> 8;
        const index = place < ids.length && ids[place] === id ? place : ids.indexOf(id);
        if (index < 0 || (met & (1 << index)) !== 0) {
          skipOpen(reader);
          if (index >= 0) note(reader, Skipped.repeated);
          else if (!unused.includes(id)) noteUnknown(reader, header);
          continue;
        }
        met |= 1 << index;
        try {
          readOpen(reader, (ies[index] as Ie<Body>).read, into);
          understood |= 1 << index;
        } catch (error) {
          if (error !== NOT_UNDERSTOOD) throw error;
          noteUnknown(reader, header);
        }
      }
      if (isExtended) skipAdditions(reader);
      const missing = mandatory & ~understood;
      if (missing === 0) return;
      for (const [index, row] of ies.entries()) {
        if ((missing & (1 << index)) !== 0) noteMissing(reader, row, into);
      }
    },
  });
}
