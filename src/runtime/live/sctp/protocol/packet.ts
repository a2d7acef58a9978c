// The packet format of RFC 9260 §3.
import { Buffer } from "node:buffer";
import { crc32c } from "../../../crc32c.js";

export const ChunkType = {
  data: 0,
  init: 1,
  initAck: 2,
  sack: 3,
  heartbeat: 4,
  heartbeatAck: 5,
  abort: 6,
  shutdown: 7,
  shutdownAck: 8,
  error: 9,
  cookieEcho: 10,
  cookieAck: 11,
  shutdownComplete: 14,
} as const;

export const ErrorCause = {
  staleCookie: 3,
  outOfResource: 4,
  unknownChunk: 6,
  userAbort: 12,
  protocolViolation: 13,
} as const;

export const DataFlag = { last: 1, first: 2 } as const;
/** The T bit of ABORT and SHUTDOWN COMPLETE: the sender has no association, and echoes the tag. */
export const REFLECTED_FLAG = 1;

/** What is sent. It leaves room for IPv6 and UDP in an Ethernet frame. */
export const PACKET_BYTES_MAX = 1_400;
const COMMON_HEADER_BYTES = 12;
export const CHUNK_BYTES_MAX = PACKET_BYTES_MAX - COMMON_HEADER_BYTES;
/** Chunks, parameters and error causes all begin with two bytes of type and two of length. */
export const ITEM_HEADER_BYTES = 4;
export const DATA_HEADER_BYTES = 16;
export const FRAGMENT_BYTES_MAX = CHUNK_BYTES_MAX - DATA_HEADER_BYTES;
export const SACK_HEADER_BYTES = 16;
export const INIT_HEADER_BYTES = 20;
const CHECKSUM_OFFSET = 8;

export interface Ports {
  readonly localPort: number;
  readonly peerPort: number;
}

/** A packet that has come in. Each of its chunks is long enough for its type. */
export interface Packet extends Ports {
  readonly tag: number;
  readonly chunks: readonly [Buffer, ...Buffer[]];
}

export interface DataChunk {
  readonly tsn: number;
  readonly flags: number;
  readonly stream: number;
  readonly streamSequence: number;
  readonly payload: Uint8Array;
}

export function padded(bytes: number): number {
  return (bytes + 3) & ~3;
}

/** How far `tsn` is ahead of `base`, on the circle of 32-bit numbers. */
export function tsnDistance(tsn: number, base: number): number {
  return (tsn - base) | 0;
}

/** The chunks or parameters from `start` on, or nothing if a length is wrong. */
export function splitItems(bytes: Buffer, start: number): Buffer[] | undefined {
  const items: Buffer[] = [];
  for (let offset = start; offset + ITEM_HEADER_BYTES <= bytes.length;) {
    const length = bytes.readUInt16BE(offset + 2);
    if (length < ITEM_HEADER_BYTES || offset + length > bytes.length) return undefined;
    items.push(bytes.subarray(offset, offset + length));
    offset += padded(length);
  }
  return items;
}

function isLongEnough(chunk: Buffer): boolean {
  switch (chunk[0]) {
    case ChunkType.data:
      return chunk.length > DATA_HEADER_BYTES;
    case ChunkType.sack:
      return (
        chunk.length >= SACK_HEADER_BYTES &&
        chunk.length >= SACK_HEADER_BYTES + 4 * chunk.readUInt16BE(12)
      );
    case ChunkType.init:
    case ChunkType.initAck:
      return chunk.length >= INIT_HEADER_BYTES;
    case ChunkType.shutdown:
      return chunk.length >= ITEM_HEADER_BYTES + 4;
    default:
      return true;
  }
}

function hasRightChecksum(packet: Buffer): boolean {
  const claimed = packet.readUInt32LE(CHECKSUM_OFFSET);
  packet.writeUInt32LE(0, CHECKSUM_OFFSET);
  const actual = crc32c(packet);
  packet.writeUInt32LE(claimed, CHECKSUM_OFFSET);
  return actual === claimed;
}

/** Nothing unless the packet is intact. */
export function readPacket(bytes: Buffer): Packet | undefined {
  if (bytes.length < COMMON_HEADER_BYTES + ITEM_HEADER_BYTES) return undefined;
  if (!hasRightChecksum(bytes)) return undefined;
  const chunks = splitItems(bytes, COMMON_HEADER_BYTES);
  if (chunks?.every(isLongEnough) !== true) return undefined;
  return {
    peerPort: bytes.readUInt16BE(0),
    localPort: bytes.readUInt16BE(2),
    tag: bytes.readUInt32BE(4),
    chunks: chunks as [Buffer, ...Buffer[]],
  };
}

export function isReflected(chunk: Buffer): boolean {
  const mayReflect = chunk[0] === ChunkType.abort || chunk[0] === ChunkType.shutdownComplete;
  return mayReflect && (chunk.readUInt8(1) & REFLECTED_FLAG) !== 0;
}

const NO_BYTES = new Uint8Array();

/** A parameter or an error cause, with its padding. */
export function encodeItem(type: number, value: Uint8Array = NO_BYTES): Buffer {
  const item = Buffer.allocUnsafe(padded(ITEM_HEADER_BYTES + value.length));
  item.writeUInt32BE(0, item.length - 4);
  item.writeUInt16BE(type, 0);
  item.writeUInt16BE(ITEM_HEADER_BYTES + value.length, 2);
  item.set(value, ITEM_HEADER_BYTES);
  return item;
}

export function encodeChunk(type: number, value?: Uint8Array, flags = 0): Buffer {
  return encodeItem((type << 8) | flags, value);
}

export function encodeWords(...words: number[]): Buffer {
  const bytes = Buffer.allocUnsafe(4 * words.length);
  words.forEach((word, index) => bytes.writeUInt32BE(word >>> 0, 4 * index));
  return bytes;
}

function writeHeader(packet: Buffer, ports: Ports, tag: number): Buffer {
  packet.writeUInt16BE(ports.localPort, 0);
  packet.writeUInt16BE(ports.peerPort, 2);
  packet.writeUInt32BE(tag, 4);
  packet.writeUInt32LE(0, CHECKSUM_OFFSET);
  packet.writeUInt32LE(crc32c(packet), CHECKSUM_OFFSET);
  return packet;
}

/** A packet of one chunk. */
export function encodePacket(ports: Ports, tag: number, chunk: Buffer): Buffer {
  return writeHeader(Buffer.concat([Buffer.alloc(COMMON_HEADER_BYTES), chunk]), ports, tag);
}

export function dataChunkBytes(payload: Uint8Array): number {
  return padded(DATA_HEADER_BYTES + payload.length);
}

/** Bundles a SACK and DATA chunks into packets. A payload is copied once, into its packet. */
export class Bundler {
  private sack: Buffer | undefined;
  private data: DataChunk[] = [];
  private bytes = 0;

  constructor(
    private readonly ports: Ports,
    private readonly tag: number,
    private readonly payloadProtocol: number,
    private readonly transmit: (packet: Buffer) => void,
  ) {}

  /** Whether the chunk would join other DATA in a packet that has been begun. */
  joins(payload: Uint8Array): boolean {
    return this.data.length > 0 && this.bytes + dataChunkBytes(payload) <= CHUNK_BYTES_MAX;
  }

  /** Before any DATA. */
  addSack(sack: Buffer): void {
    this.sack = sack;
    this.bytes += sack.length;
  }

  addData(chunk: DataChunk): void {
    const bytes = dataChunkBytes(chunk.payload);
    if (this.bytes + bytes > CHUNK_BYTES_MAX) this.flush();
    this.data.push(chunk);
    this.bytes += bytes;
  }

  flush(): void {
    if (this.bytes === 0) return;
    const packet = Buffer.allocUnsafe(COMMON_HEADER_BYTES + this.bytes);
    let offset = COMMON_HEADER_BYTES + (this.sack?.copy(packet, COMMON_HEADER_BYTES) ?? 0);
    for (const { tsn, flags, stream, streamSequence, payload } of this.data) {
      const end = offset + dataChunkBytes(payload);
      packet.writeUInt32BE(0, end - 4); // Padding
      packet.writeUInt16BE((ChunkType.data << 8) | flags, offset);
      packet.writeUInt16BE(DATA_HEADER_BYTES + payload.length, offset + 2);
      packet.writeInt32BE(tsn | 0, offset + 4);
      packet.writeUInt16BE(stream, offset + 8);
      packet.writeUInt16BE(streamSequence, offset + 10);
      packet.writeUInt32BE(this.payloadProtocol, offset + 12);
      packet.set(payload, offset + DATA_HEADER_BYTES);
      offset = end;
    }
    this.sack = undefined;
    this.data = [];
    this.bytes = 0;
    this.transmit(writeHeader(packet, this.ports, this.tag));
  }
}
