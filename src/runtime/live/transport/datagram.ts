import { Buffer } from "node:buffer";
import { crc32 } from "node:zlib";

export const DATAGRAM_BYTES_MAX = 1_400;

export const DatagramType = {
  hello: 1,
  welcome: 2,
  confirm: 3,
  data: 4,
  heartbeat: 5,
  goodbye: 6,
} as const;
export type DatagramType = (typeof DatagramType)[keyof typeof DatagramType];

// Every datagram opens with two zero bytes, this version and its type. In an SCTP packet the first
// two bytes are the source port, which is never 0, so both can share a UDP port.
const VERSION = 1;
export const PREFIX_BYTES = 4;

const SEQUENCE_BYTES = 6;
const HEADER_BYTES = PREFIX_BYTES + SEQUENCE_BYTES;
const CHECK_BYTES = 4;
export const PAYLOAD_BYTES_MAX = DATAGRAM_BYTES_MAX - HEADER_BYTES - CHECK_BYTES;

export function writePrefix(datagram: Buffer, type: DatagramType): void {
  datagram.writeUInt32BE((VERSION << 8) | type);
}

/** The type byte, which may be an unknown one, or "sctp" for whatever is not of this format. */
export function typeOf(datagram: Buffer): number | "sctp" | undefined {
  if (datagram.length < PREFIX_BYTES) return undefined;
  if (datagram.readUInt16BE(0) !== 0) return "sctp";
  return datagram[2] === VERSION && datagram.length <= DATAGRAM_BYTES_MAX ? datagram[3] : undefined;
}

/** A numbered datagram. `tag` is the receiver's: it seeds the check, and is not itself sent. */
export function seal(type: DatagramType, sequence: number, tag: number, batch?: Batch): Buffer {
  const end = HEADER_BYTES + (batch?.bytes ?? 0);
  const datagram = Buffer.allocUnsafe(end + CHECK_BYTES);
  writePrefix(datagram, type);
  datagram.writeUIntBE(sequence, PREFIX_BYTES, SEQUENCE_BYTES);
  batch?.moveTo(datagram, HEADER_BYTES);
  datagram.writeUInt32BE(crc32(datagram.subarray(0, end), tag), end);
  return datagram;
}

/** The number of a datagram that was sealed with `tag` and has not been changed since. */
export function sequenceOf(datagram: Buffer, tag: number): number | undefined {
  const end = datagram.length - CHECK_BYTES;
  if (end < HEADER_BYTES) return undefined;
  if (crc32(datagram.subarray(0, end), tag) !== datagram.readUInt32BE(end)) return undefined;
  return datagram.readUIntBE(PREFIX_BYTES, SEQUENCE_BYTES);
}

export function messagesOf(datagram: Buffer): Uint8Array[] | undefined {
  return splitMessages(datagram, HEADER_BYTES, datagram.length - CHECK_BYTES);
}

const LENGTH_BYTES = 2;

/** Views of the messages that a `Batch` wrote, or nothing unless they fill the range exactly. */
export function splitMessages(bytes: Buffer, start: number, end: number): Uint8Array[] | undefined {
  const messages: Uint8Array[] = [];
  const { buffer, byteOffset } = bytes;
  let offset = start;
  while (offset + LENGTH_BYTES <= end) {
    const first = offset + LENGTH_BYTES;
    offset = first + bytes.readUInt16BE(offset);
    if (offset > end) return undefined;
    // Not Buffers, whose views are slower to make and would give the decoders two kinds of input.
    messages.push(new Uint8Array(buffer, byteOffset + first, offset - first));
  }
  return offset === end ? messages : undefined;
}

/** Messages that will travel together, each behind its length. They are copied once, on leaving. */
export class Batch {
  bytes = 0;
  private messages: Uint8Array[] = [];

  bytesWith(message: Uint8Array): number {
    return this.bytes + LENGTH_BYTES + message.length;
  }

  add(message: Uint8Array): void {
    this.bytes = this.bytesWith(message);
    this.messages.push(message);
  }

  moveTo(target: Uint8Array, start: number): void {
    let offset = start;
    for (const message of this.messages) {
      target[offset] = message.length >>> 8;
      target[offset + 1] = message.length;
      target.set(message, offset + LENGTH_BYTES);
      offset += LENGTH_BYTES + message.length;
    }
    this.bytes = 0;
    this.messages = [];
  }
}
