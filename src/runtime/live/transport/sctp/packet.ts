// Packets and DATA chunks are read and written here, as the package's general codec costs more for
// each than the socket does. It also notes a bad checksum, but carries on.
import { Buffer } from "node:buffer";
import { DATAGRAM_BYTES_MAX } from "../datagram.js";
import { crc32c } from "./crc32c.js";
import type { DataChunk, Packet, PacketHeader } from "./library.js";

export const ChunkType = {
  data: 0,
  init: 1,
  initAck: 2,
  sack: 3,
  heartbeat: 4,
  abort: 6,
  shutdown: 7,
  cookieEcho: 10,
  cookieAck: 11,
} as const;

export const COMMON_HEADER_BYTES = 12;
const DATA_HEADER_BYTES = 16;
export const USER_DATA_BYTES_MAX = DATAGRAM_BYTES_MAX - COMMON_HEADER_BYTES - DATA_HEADER_BYTES;
/** Another stack may fill an Ethernet frame. */
export const RECEIVED_BYTES_MAX = 1_500;

const CHECKSUM_OFFSET = 8;
const CHUNK_HEADER_BYTES = 4;
const PARAMETER_HEADER_BYTES = 4;
const WHOLE_MESSAGE_FLAGS = 0b11;

/** One whole, ordered message on stream 0. */
export type OutgoingData = Pick<DataChunk, "tsn" | "ssn" | "user_data">;

function padded(bytes: number): number {
  return (bytes + 3) & ~3;
}

export function dataChunkBytes(data: OutgoingData): number {
  return padded(DATA_HEADER_BYTES + data.user_data.length);
}

/** The package loops for ever on a parameter of length 0. */
function hasSoundParameters(chunk: Buffer, start: number): boolean {
  let offset = start;
  while (offset + PARAMETER_HEADER_BYTES <= chunk.length) {
    const length = chunk.readUInt16BE(offset + 2);
    if (length < PARAMETER_HEADER_BYTES || offset + length > chunk.length) return false;
    offset += padded(length);
  }
  return chunk.length >= start;
}

function isSound(chunk: Buffer): boolean {
  switch (chunk[0]) {
    case ChunkType.data:
      return chunk.length > DATA_HEADER_BYTES;
    case ChunkType.sack:
      return chunk.length >= 16;
    case ChunkType.init:
    case ChunkType.initAck:
      return hasSoundParameters(chunk, 20);
    case ChunkType.heartbeat:
    case ChunkType.cookieAck:
      return hasSoundParameters(chunk, 4);
    default:
      return chunk.length >= CHUNK_HEADER_BYTES;
  }
}

/** Nothing unless the packet is intact, and each chunk is safe to hand to the package. */
export function readPacket(bytes: Buffer): Packet | undefined {
  if (bytes.length < COMMON_HEADER_BYTES + CHUNK_HEADER_BYTES) return undefined;
  if (bytes.length > RECEIVED_BYTES_MAX || !hasRightChecksum(bytes)) return undefined;
  const chunks: Buffer[] = [];
  for (let offset = COMMON_HEADER_BYTES; offset + CHUNK_HEADER_BYTES <= bytes.length;) {
    const length = bytes.readUInt16BE(offset + 2);
    const chunk = bytes.subarray(offset, offset + length);
    if (chunk.length < length || !isSound(chunk)) return undefined;
    chunks.push(chunk);
    offset += padded(length);
  }
  return {
    src_port: bytes.readUInt16BE(0),
    dst_port: bytes.readUInt16BE(2),
    v_tag: bytes.readUInt32BE(4),
    chunks,
  };
}

function hasRightChecksum(packet: Buffer): boolean {
  const claimed = packet.readUInt32LE(CHECKSUM_OFFSET);
  packet.writeUInt32LE(0, CHECKSUM_OFFSET);
  const actual = crc32c(packet);
  packet.writeUInt32LE(claimed, CHECKSUM_OFFSET);
  return actual === claimed;
}

export function readData(chunk: Buffer): DataChunk {
  const flags = chunk.readUInt8(1);
  return {
    chunkType: "data",
    flags: { E: flags & 1, B: (flags >> 1) & 1, U: (flags >> 2) & 1 },
    tsn: chunk.readUInt32BE(4),
    stream_id: chunk.readUInt16BE(8),
    ssn: chunk.readUInt16BE(10),
    user_data: chunk.subarray(DATA_HEADER_BYTES),
  };
}

/** A packet of an encoded control chunk, a DATA chunk, or both. */
export function writePacket(header: PacketHeader, control?: Buffer, data?: OutgoingData): Buffer {
  const start = COMMON_HEADER_BYTES + (control?.length ?? 0);
  const packet = Buffer.allocUnsafe(start + (data === undefined ? 0 : dataChunkBytes(data)));
  packet.writeUInt16BE(header.src_port, 0);
  packet.writeUInt16BE(header.dst_port, 2);
  packet.writeUInt32BE(header.v_tag, 4);
  packet.writeUInt32LE(0, CHECKSUM_OFFSET);
  if (control !== undefined) packet.set(control, COMMON_HEADER_BYTES);
  if (data !== undefined) {
    packet.writeUInt32BE(0, packet.length - 4); // Padding
    packet.writeUInt16BE((ChunkType.data << 8) | WHOLE_MESSAGE_FLAGS, start);
    packet.writeUInt16BE(DATA_HEADER_BYTES + data.user_data.length, start + 2);
    packet.writeUInt32BE(data.tsn, start + 4);
    packet.writeUInt32BE(data.ssn, start + 8); // Behind the stream's number, 0
    packet.writeUInt32BE(0, start + 12); // No payload protocol is registered for these messages
    packet.set(data.user_data, start + DATA_HEADER_BYTES);
  }
  packet.writeUInt32LE(crc32c(packet), CHECKSUM_OFFSET);
  return packet;
}
