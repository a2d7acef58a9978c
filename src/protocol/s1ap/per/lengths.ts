// Unconstrained lengths (X.691 11.9), and the open types that stand behind them (11.2).
import { MALFORMED, Reader } from "../../binary/reader.js";
import type { Writer } from "../../binary/writer.js";

const ONE_OCTET_MAX = 127;
const FRAGMENT_BYTES = 16_384;
const FRAGMENTS_MAX = 4;
const TWO_OCTETS = 0x80;
const FRAGMENTED = 0xc0;

export function writeWithLength(writer: Writer, content: Uint8Array): void {
  let rest = content;
  while (rest.length >= FRAGMENT_BYTES) {
    const count = Math.min(FRAGMENTS_MAX, Math.floor(rest.length / FRAGMENT_BYTES));
    writer.uint(FRAGMENTED | count, 1);
    writer.octets(rest.subarray(0, count * FRAGMENT_BYTES));
    rest = rest.subarray(count * FRAGMENT_BYTES);
  }
  if (rest.length <= ONE_OCTET_MAX) writer.uint(rest.length, 1);
  else writer.uint((TWO_OCTETS << 8) | rest.length, 2);
  writer.octets(rest);
}

/**
 * An open type is written in place, behind one octet for its length. In S1AP three octets always
 * come before that: `header`. Returns where the content starts.
 */
export function beginOpen(writer: Writer, header: number): number {
  const { bytes } = writer;
  const at = (writer.position + 7) >> 3;
  bytes[at] = header >> 16;
  bytes[at + 1] = header >> 8;
  bytes[at + 2] = header;
  writer.position = (at + 4) << 3;
  return at + 4;
}

export function endOpen(writer: Writer, start: number): void {
  const length = writer.align() - start;
  if (length <= ONE_OCTET_MAX) writer.bytes[start - 1] = length;
  else widenLength(writer, start, length);
}

function widenLength(writer: Writer, start: number, length: number): void {
  const { bytes } = writer;
  const end = start + length;
  if (length < FRAGMENT_BYTES) {
    bytes.copyWithin(start + 1, start, end);
    bytes[start - 1] = TWO_OCTETS | (length >> 8);
    bytes[start] = length;
    writer.position += 8;
  } else {
    const content = new Uint8Array(length);
    content.set(bytes.subarray(start, end));
    writer.position = (start - 1) << 3;
    writeWithLength(writer, content);
  }
}

/** The length of the next piece. From `FRAGMENT_BYTES` on, another piece follows it. */
function readLength(reader: Reader): number {
  const first = reader.octet();
  return first < TWO_OCTETS ? first : readLongLength(reader, first);
}

function readLongLength(reader: Reader, first: number): number {
  if (first < FRAGMENTED) return ((first - TWO_OCTETS) << 8) | reader.octet();
  const count = first - FRAGMENTED;
  if (count < 1 || count > FRAGMENTS_MAX) throw MALFORMED;
  return count * FRAGMENT_BYTES;
}

function joinFragments(reader: Reader, firstLength: number): Uint8Array {
  const pieces = [reader.view(firstLength)];
  for (let length = firstLength; length >= FRAGMENT_BYTES;) {
    length = readLength(reader);
    pieces.push(reader.view(length));
  }
  const whole = Buffer.concat(pieces);
  return new Uint8Array(whole.buffer, whole.byteOffset, whole.length);
}

export function readWithLength(reader: Reader): Uint8Array {
  const length = readLength(reader);
  return length < FRAGMENT_BYTES ? reader.view(length) : joinFragments(reader, length);
}

export function skipOpen(reader: Reader): void {
  for (let length = FRAGMENT_BYTES; length >= FRAGMENT_BYTES; reader.take(length)) {
    length = readLength(reader);
  }
}

function readFragments<Into, Result>(
  reader: Reader,
  firstLength: number,
  read: (reader: Reader, into: Into) => Result,
  into: Into,
): Result {
  const inner = new Reader(joinFragments(reader, firstLength));
  const result = read(inner, into);
  reader.skipped = Math.max(reader.skipped, inner.skipped);
  return result;
}

/** Leaves the reader behind the open type, even if `read` throws or leaves spare octets. */
export function readOpen<Into, Result>(
  reader: Reader,
  read: (reader: Reader, into: Into) => Result,
  into: Into,
): Result {
  const length = readLength(reader);
  if (length >= FRAGMENT_BYTES) return readFragments(reader, length, read, into);
  const outerEnd = reader.enter(length);
  try {
    return read(reader, into);
  } finally {
    reader.leave(outerEnd);
  }
}
