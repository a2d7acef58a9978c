import { DATAGRAM_BYTES_MAX } from "../datagram.js";
import { type Packet, sctp } from "./library.js";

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
export const DATA_HEADER_BYTES = 16;
export const USER_DATA_BYTES_MAX = DATAGRAM_BYTES_MAX - COMMON_HEADER_BYTES - DATA_HEADER_BYTES;
/** Another stack may fill an Ethernet frame. */
export const RECEIVED_BYTES_MAX = 1_500;

const PARAMETER_HEADER_BYTES = 4;

/** The package loops for ever on a parameter of length 0. */
function hasSoundParameters(chunk: Buffer, start: number): boolean {
  let offset = start;
  while (offset + PARAMETER_HEADER_BYTES <= chunk.length) {
    const length = chunk.readUInt16BE(offset + 2);
    if (length < PARAMETER_HEADER_BYTES || offset + length > chunk.length) return false;
    offset += (length + 3) & ~3;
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
      return chunk.length >= 4;
  }
}

/** A packet that is safe to hand to the package, which notes a bad checksum but carries on. */
export function readPacket(bytes: Buffer): Packet | undefined {
  if (bytes.length <= COMMON_HEADER_BYTES || bytes.length > RECEIVED_BYTES_MAX) return undefined;
  const packet = new sctp.Packet(bytes);
  if (packet.checksum_error === true || packet.length_error === true) return undefined;
  return packet.chunks.length > 0 && packet.chunks.every(isSound) ? packet : undefined;
}
