import { ChunkType, encodeChunk, encodePacket, type Packet, REFLECTED_FLAG } from "./packet.js";

const NEVER_ANSWERED = new Set<number | undefined>([
  ChunkType.abort,
  ChunkType.shutdownComplete,
  ChunkType.cookieAck,
  ChunkType.error,
]);

/** The answer, if any, to a packet of no association: RFC 9260 §8.4, "out of the blue". */
export function answerStray(packet: Packet): Buffer | undefined {
  const [first] = packet.chunks;
  if (packet.chunks.some((chunk) => NEVER_ANSWERED.has(chunk[0]))) return undefined;
  if (first[0] === ChunkType.init) {
    return encodePacket(packet, first.readUInt32BE(4), encodeChunk(ChunkType.abort));
  }
  const type = first[0] === ChunkType.shutdownAck ? ChunkType.shutdownComplete : ChunkType.abort;
  return encodePacket(packet, packet.tag, encodeChunk(type, undefined, REFLECTED_FLAG));
}
