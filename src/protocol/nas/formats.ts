// The formats of information elements (TS 24.007 11.2), and how a message's optional part is read
// (TS 24.301 7.5 to 7.7).
import { MALFORMED, NOT_UNDERSTOOD, type Reader, rethrowOwnFault } from "../binary/reader.js";
import { allOf, type Fields, part, type Part } from "../binary/table.js";

function withLength<Body>(lengthOctets: 1 | 2, inner: Part<Body>): Part<Body> {
  const { write, read } = inner;
  return part({
    ...inner,
    write(writer, body) {
      writer.uint(0, lengthOctets);
      const start = writer.align();
      write(writer, body);
      // No value's own bounds let it outgrow its length.
      const length = writer.align() - start;
      writer.bytes[start - 1] = length;
      if (lengthOctets === 2) writer.bytes[start - 2] = length >> 8;
    },
    read(reader, into) {
      const outerEnd = reader.enter(reader.uint(lengthOctets));
      read(reader, into);
      reader.leave(outerEnd);
    },
  });
}

export const lv = <Body>(value: Part<Body>): Part<Body> => withLength(1, value);
export const lvE = <Body>(value: Part<Body>): Part<Body> => withLength(2, value);

/** A row of a message's optional part. */
export interface Option<Body> extends Part<Body> {
  /** For an IE of one octet, its high nibble with a low nibble of 0. */
  readonly iei: number;
  /** Of a TV IE, without the IEI. */
  readonly valueOctets: number | undefined;
}

function option<Body>(iei: number, value: Part<Body>, valueOctets?: number): Option<Body> {
  const { shape, isIn, write, read } = value;
  return { iei, valueOctets, shape, isIn, write, read };
}

const ONE_OCTET_FROM = 0x80;
const TLV_E_FROM = 0x78;
/** An IEI below this marks an IE that the receiver must understand. */
const MAY_BE_IGNORED_FROM = 0x10;

/** TLV or, as the IEI says, TLV-E. */
export const tlv = <Body>(iei: number, value: Part<Body>): Option<Body> => option(iei, value);

/** TV of one octet: `nibble` is the IEI, and the value has four bits. */
export const half = <Body>(nibble: number, value: Part<Body>): Option<Body> =>
  option(nibble << 4, value);

const UNUSED = part<unknown>({ isIn: () => false, write: () => undefined, read: () => undefined });

/** TV of `octets` in all. No rule gives its length, so a table lists it even if it is unused. */
export function tv<Body>(iei: number, octets: number, value: Part<Body> = UNUSED): Option<Body> {
  return option(iei, value, octets - 1);
}

/** The octets of an IE's value, or -1 if the message ends before they do. */
function readValueLength(reader: Reader, iei: number, valueOctets: number | undefined): number {
  const lengthOctets = valueOctets !== undefined ? 0 : iei >= TLV_E_FROM ? 2 : 1;
  if (reader.octetsLeft() < lengthOctets) return -1;
  const length = valueOctets ?? reader.uint(lengthOctets);
  return length <= reader.octetsLeft() ? length : -1;
}

/** A faulty optional IE counts as absent. */
function readIfSound(reader: Reader, row: Option<never>, into: Fields): void {
  try {
    row.read(reader, into);
  } catch (error) {
    rethrowOwnFault(error);
  }
}

/** Read in any order, up to the reader's end. Of a repeated IE, the first counts. */
export function options<Body>(rows: readonly Option<Body>[]): Part<Body> {
  const ieis = rows.map(({ iei }) => iei);
  const written = rows
    .filter(({ write }) => write !== UNUSED.write)
    .map((row) => {
      const isTlv = row.iei < ONE_OCTET_FROM && row.valueOctets === undefined;
      return isTlv ? option(row.iei, withLength(row.iei >= TLV_E_FROM ? 2 : 1, row)) : row;
    });
  return part({
    shape: allOf(rows),
    write(writer, body) {
      for (const row of written) {
        if (row.isIn?.(body) === false) continue;
        if (row.iei >= ONE_OCTET_FROM) writer.bits(row.iei >> 4, 4);
        else writer.uint(row.iei, 1);
        row.write(writer, body);
      }
    },
    read(reader, into) {
      const { end } = reader;
      let met = 0;
      while (reader.position < end) {
        const iei = reader.octet();
        const isHalf = iei >= ONE_OCTET_FROM;
        const index = ieis.indexOf(isHalf ? iei & 0xf0 : iei);
        const row = index < 0 ? undefined : rows[index];
        const length = isHalf ? 0 : readValueLength(reader, iei, row?.valueOctets);
        if (length < 0) return;
        const next = reader.position + (length << 3);
        if (row === undefined) {
          // Zeros are padding.
          if (iei > 0 && iei < MAY_BE_IGNORED_FROM) throw NOT_UNDERSTOOD;
        } else if ((met & (1 << index)) === 0) {
          met |= 1 << index;
          if (isHalf) reader.position -= 4;
          reader.end = next;
          readIfSound(reader, row, into);
          reader.end = end;
        }
        reader.position = next;
      }
    },
  });
}

/** Octets that must be there as given, such as a message's type inside a container. */
export function expected(value: number, bitCount: number, fault = MALFORMED): Part<unknown> {
  return part({
    write: (writer) => writer.bits(value, bitCount),
    read(reader) {
      if (reader.bits(bitCount) !== value) throw fault;
    },
  });
}
