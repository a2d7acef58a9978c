// The types of aligned PER (X.691) that S1AP uses.
import { checkText, type TextForm } from "../../binary/digits.js";
import { MALFORMED, NOT_UNDERSTOOD, type Reader } from "../../binary/reader.js";
import { allOf, eitherOf, part, type Part, type Type } from "../../binary/table.js";
import type { Writer } from "../../binary/writer.js";
import { readWithLength, skipOpen, writeWithLength } from "./lengths.js";

/** A "normally small" number fits in six bits. */
const SMALL_COUNT = 64;

function bitsFor(valueCount: number): number {
  return 32 - Math.clz32(valueCount - 1);
}

export function integer(min: number, max: number): Type<number> {
  const range = max - min + 1;
  if (range > 65_536) return largeInteger(max);
  const bitCount = bitsFor(range);
  const octetCount = range < 256 ? 0 : range === 256 ? 1 : 2;
  return {
    shape: { is: "integer", min, max },
    write(writer, value, field) {
      writer.checkInteger(field, value, min, max);
      if (octetCount === 0) writer.bits(value - min, bitCount);
      else writer.uint(value - min, octetCount);
    },
    read(reader) {
      const value = min + (octetCount === 0 ? reader.bits(bitCount) : reader.uint(octetCount));
      if (value > max) throw MALFORMED;
      return value;
    },
  };
}

/** From 0, in as few octets as the value needs. Their count, less one, takes `countBits`. */
export function writeLarge(writer: Writer, value: number, countBits: number): void {
  const count = value > 0xffff_ffff ? 5 : (39 - Math.clz32(value | 1)) >> 3;
  writer.bits(count - 1, countBits);
  if (count === 5) writer.uint(Math.floor(value / 2 ** 32), 1);
  writer.uint(value, Math.min(count, 4));
}

export function readLarge(reader: Reader, max: number, countBits: number): number {
  const value = reader.uint(reader.bits(countBits) + 1);
  if (value > max) throw MALFORMED;
  return value;
}

function largeInteger(max: number): Type<number> {
  const countBits = bitsFor(Math.ceil(Math.log2(max + 1) / 8));
  return {
    shape: { is: "integer", min: 0, max },
    write(writer, value, field) {
      writer.checkInteger(field, value, 0, max);
      writeLarge(writer, value, countBits);
    },
    read: (reader) => readLarge(reader, max, countBits),
  };
}

/** A type whose constraint has an extension marker. Only root values are understood. */
export function extensible<Value>({ shape, write, read }: Type<Value>): Type<Value> {
  return {
    shape,
    write(writer, value, field) {
      writer.bits(0, 1);
      write(writer, value, field);
    },
    read(reader) {
      if (reader.bits(1) === 1) throw NOT_UNDERSTOOD;
      return read(reader);
    },
  };
}

/** The same as `extensible(integer(min, max))` in one step, for fewer than 256 values. */
export function extensibleInteger(min: number, max: number): Type<number> {
  const bitCount = bitsFor(max - min + 1);
  return {
    shape: { is: "integer", min, max },
    write(writer, value, field) {
      writer.checkInteger(field, value, min, max);
      writer.bits(value - min, 1 + bitCount);
    },
    read(reader) {
      const offset = reader.bits(1 + bitCount);
      if (offset >> bitCount !== 0) throw NOT_UNDERSTOOD;
      if (min + offset > max) throw MALFORMED;
      return min + offset;
    },
  };
}

/** An extension's index. No release of S1AP comes near the long form. */
export function readSmall(reader: Reader): number {
  if (reader.bits(1) === 1) throw NOT_UNDERSTOOD;
  return reader.bits(6);
}

/** An extensible enumeration, as an index that runs on into the extensions. */
export function enumerated(rootCount: number, extensionCount = 0): Type<number> {
  const bitCount = bitsFor(rootCount);
  return {
    shape: { is: "integer", min: 0, max: rootCount + extensionCount - 1 },
    write(writer, index, field) {
      writer.checkInteger(field, index, 0, rootCount + SMALL_COUNT - 1);
      if (index < rootCount) writer.bits(index, 1 + bitCount);
      else writer.bits(0x80 | (index - rootCount), 8);
    },
    read(reader) {
      if (reader.bits(1) === 1) return rootCount + readSmall(reader);
      const index = reader.bits(bitCount);
      if (index >= rootCount) throw MALFORMED;
      return index;
    },
  };
}

/** An extensible enumeration whose root stands for `values`. */
export function enumeratedAs(values: readonly number[]): Type<number> {
  const index = enumerated(values.length);
  return {
    shape: { is: "listed", values },
    write(writer, value, field) {
      if (!values.includes(value)) {
        writer.refuse(field, `must be one of ${values.join(", ")}, not ${value}`);
      }
      index.write(writer, values.indexOf(value), field);
    },
    read(reader) {
      const value = values[index.read(reader)];
      if (value === undefined) throw NOT_UNDERSTOOD;
      return value;
    },
  };
}

/** A bit string of 17 to 32 bits, as a number. It starts on an octet, but need not end on one. */
export function longBits(count: number): Type<number> {
  const max = 2 ** count - 1;
  const lowBits = count - 16;
  return {
    shape: { is: "integer", min: 0, max },
    write(writer, value, field) {
      writer.checkInteger(field, value, 0, max);
      writer.uint(value >>> lowBits, 2);
      writer.bits(value & ((1 << lowBits) - 1), lowBits);
    },
    read: (reader) => ((reader.uint(2) << lowBits) | reader.bits(lowBits)) >>> 0,
  };
}

export const OCTET_STRING: Type<Uint8Array> = {
  // Enough to need lengths of two octets.
  shape: { is: "octets", min: 0, max: 300 },
  write: writeWithLength,
  read: readWithLength,
};

/** A PrintableString. Any character is read, since real names break the alphabet. */
export function printable(lengthMax: number): Type<string> {
  const length = integer(1, lengthMax);
  const form: TextForm = {
    pattern: new RegExp(`^[A-Za-z0-9 '()+,./:=?-]{1,${lengthMax}}$`),
    rule: `1 to ${lengthMax} letters, digits, spaces or '()+,-./:=?`,
  };
  return {
    shape: { is: "text", pattern: form.pattern },
    write(writer, text, field) {
      checkText(writer, field, text, form);
      length.write(writer, text.length, field);
      writer.octets(Buffer.from(text, "latin1"));
    },
    read: (reader) => reader.text(length.read(reader)),
  };
}

/** From 1 to `max` items. It grows only as items are read, so a false count allocates nothing. */
export function listOf<Item>(max: number, item: Type<Item>): Type<readonly Item[]> {
  const count = integer(1, max);
  return {
    shape: { is: "list", item: item.shape, min: 1, max },
    write(writer, items, field) {
      writer.checkSize(field, items.length, 1, max, "items");
      count.write(writer, items.length, field);
      for (const each of items) item.write(writer, each, field);
    },
    read(reader) {
      const length = count.read(reader);
      const items = [item.read(reader)];
      while (items.length < length) items.push(item.read(reader));
      return items;
    },
  };
}

/** An extensible choice. `pick` gives the index of the alternative to write. */
export function choice<Body>(
  alternatives: readonly Part<Body>[],
  pick: (body: Body, writer: Writer) => number,
): Part<Body> {
  const index = enumerated(alternatives.length);
  return part({
    shape: eitherOf(alternatives),
    write(writer, body) {
      const picked = pick(body, writer);
      index.write(writer, picked, "a choice");
      alternatives[picked]?.write(writer, body);
    },
    read(reader, into) {
      const alternative = alternatives[index.read(reader)];
      if (alternative === undefined) throw NOT_UNDERSTOOD;
      alternative.read(reader, into);
    },
  });
}

/** What follows the root of a sequence whose extension bit is set. */
export function skipAdditions(reader: Reader): void {
  let present = 0;
  for (let left = readSmall(reader) + 1; left > 0; left--) present += reader.bits(1);
  for (; present > 0; present--) skipOpen(reader);
}

/** An extensible sequence. It ends in an optional field that is never written: `readLast`'s. */
export function sequenceEndingIn<Body>(
  parts: readonly Part<Body>[],
  readLast: (reader: Reader) => void,
): Part<Body> {
  const tests = parts.flatMap(({ isIn }) => isIn ?? []);
  const preambleBits = tests.length + 2;
  const extensionBit = 1 << (preambleBits - 1);
  return part({
    shape: allOf(parts),
    write(writer, body) {
      let preamble = 0;
      for (const isIn of tests) preamble = (preamble | Number(isIn(body))) << 1;
      writer.bits(preamble, preambleBits);
      let bit = extensionBit;
      for (const each of parts) {
        if (each.isIn === undefined || (preamble & (bit >>= 1)) !== 0) each.write(writer, body);
      }
    },
    read(reader, into) {
      const preamble = reader.bits(preambleBits);
      let bit = extensionBit;
      for (const each of parts) {
        if (each.isIn === undefined || (preamble & (bit >>= 1)) !== 0) each.read(reader, into);
      }
      if ((preamble & 1) !== 0) readLast(reader);
      if ((preamble & extensionBit) !== 0) skipAdditions(reader);
    },
  });
}
