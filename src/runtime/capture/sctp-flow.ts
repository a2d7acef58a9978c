import { ueIdsOf } from "../../protocol/s1ap/ue-ids.js";
import { crc32c } from "../crc32c.js";

const S1AP_PORT = 36_412;
const S1AP_PAYLOAD_PROTOCOL = 18;
const UE_STREAMS = 15;
const COMMON_HEADER_BYTES = 12;
const DATA_HEADER_BYTES = 16;
const WHOLE_MESSAGE_FLAGS = 0b11;

/** One direction of a made-up SCTP association that carries S1AP as TS 36.412 says. */
export class SctpFlow {
  private readonly tag: number;
  private readonly streamSequences = new Uint16Array(1 + UE_STREAMS);
  private tsn = 0;

  /**
   * Wireshark tells flows apart by their tags, and does not dissect a TSN that it has seen. So
   * `name` must differ between links, directions, and the lives of a process that restarts.
   */
  constructor(name: string) {
    this.tag = crc32c(Buffer.from(name)) || 1;
  }

  /** The next packet: one DATA chunk with the whole PDU. */
  packetOf(pdu: Uint8Array): Buffer {
    const ids = ueIdsOf(pdu);
    const stream = ids === undefined ? 0 : 1 + ((ids.enbUeId ?? 0) % UE_STREAMS);
    const sequence = this.streamSequences[stream] ?? 0;
    this.streamSequences[stream] = sequence + 1;
    this.tsn += 1;

    const chunkBytes = DATA_HEADER_BYTES + pdu.length;
    const packet = Buffer.alloc(COMMON_HEADER_BYTES + 4 * Math.ceil(chunkBytes / 4));
    packet.writeUInt16BE(S1AP_PORT, 0);
    packet.writeUInt16BE(S1AP_PORT, 2);
    packet.writeUInt32BE(this.tag, 4);
    packet[13] = WHOLE_MESSAGE_FLAGS; // The chunk's type, DATA, is 0
    packet.writeUInt16BE(chunkBytes, 14);
    packet.writeUInt32BE(this.tsn, 16);
    packet.writeUInt16BE(stream, 20);
    packet.writeUInt16BE(sequence, 22);
    packet.writeUInt32BE(S1AP_PAYLOAD_PROTOCOL, 24);
    packet.set(pdu, COMMON_HEADER_BYTES + DATA_HEADER_BYTES);
    packet.writeUInt32LE(crc32c(packet), 8);
    return packet;
  }
}
