import { DATAGRAM_BYTES_MAX } from "../datagram.js";
import { Endpoint, type Packet, sctp } from "./library.js";
import {
  ChunkType,
  COMMON_HEADER_BYTES,
  dataChunkBytes,
  type OutgoingData,
  readPacket,
  writePacket,
} from "./packet.js";
import { RECEIVE_WINDOW_BYTES, Receiver } from "./receiver.js";
import { Sender } from "./sender.js";

/** S1's port, TS 36.412 §7. Each association has its own pair of UDP ports, so all can use it. */
export const SCTP_PORT = 36_412;
/** How long the SACK of a lone chunk waits for data that it could travel with. */
const SACK_DELAY_MS = 10;
const PLAIN_SACK_BYTES = 16;

export interface AssociationEvents {
  transmit(packet: Buffer): void;
  established(): void;
  /** False when the message is unreadable. */
  received(userData: Buffer): boolean;
  endedByPeer(): void;
}

/** One SCTP association over whatever carries its packets (RFC 6951 when that is UDP). */
export class Association {
  /** There once the association is established. */
  sender: Sender | undefined;
  private receiver: Receiver | undefined;
  private readonly endpoint = new Endpoint({
    localPort: SCTP_PORT,
    a_rwnd: RECEIVE_WINDOW_BYTES,
    ootb: true,
  });
  private lastRequest: Buffer | undefined;
  private sackTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly events: AssociationEvents,
    private readonly remotePort = SCTP_PORT,
  ) {
    this.endpoint.transport = {
      sendPacket: (_from, _to, packet) => {
        const bytes = packet.toBuffer();
        const type = packet.chunks[0]?.[0];
        if (type === ChunkType.init || type === ChunkType.cookieEcho) this.lastRequest = bytes;
        events.transmit(bytes);
      },
      unallocate: () => undefined,
    };
  }

  connect(): void {
    this.endpoint.ASSOCIATE({ remotePort: this.remotePort });
  }

  /** The package repeats an INIT after 3 s, and a COOKIE ECHO never. */
  repeatRequest(): void {
    if (this.lastRequest !== undefined) this.events.transmit(this.lastRequest);
  }

  /** False when the packet, or the rest of it, was dropped. */
  receive(bytes: Buffer): boolean {
    const packet = readPacket(bytes);
    if (packet === undefined || !this.isForUs(packet)) return false;
    return packet.chunks.every((chunk) => this.receiveChunk(chunk, packet));
  }

  /** To be called after a turn's packets have been received and its data sent. */
  acknowledge(): void {
    if (this.receiver?.sackIsUrgent === true) this.sendSack();
    if (this.receiver?.owesSack !== true) return;
    this.sackTimer ??= setTimeout(() => {
      this.sackTimer = undefined;
      this.sendSack();
    }, SACK_DELAY_MS);
  }

  close(): void {
    clearTimeout(this.sackTimer);
    this.sender?.stop();
    this.sender = this.receiver = this.lastRequest = undefined;
    this.endpoint.close();
  }

  private isForUs(packet: Packet): boolean {
    if (packet.src_port !== this.remotePort || packet.dst_port !== SCTP_PORT) return false;
    const [association] = this.endpoint.associations;
    const type = packet.chunks[0]?.[0];
    if (association !== undefined) return packet.v_tag === association.my_tag;
    return packet.chunks.length === 1 && (type === ChunkType.init || type === ChunkType.cookieEcho);
  }

  private receiveChunk(chunk: Buffer, packet: Packet): boolean {
    switch (chunk[0]) {
      case ChunkType.data: {
        // Data may overtake the COOKIE ACK. It will be sent again.
        if (this.receiver === undefined) return true;
        const messages = this.receiver.receive(chunk);
        return messages?.map((message) => this.events.received(message)).every(Boolean) ?? false;
      }
      case ChunkType.sack:
        return this.sender?.receiveSack(new sctp.Chunk(chunk)) ?? false;
      case ChunkType.init:
        return this.endpoint.associations.length === 0 && this.leaveToPackage(chunk, packet);
      case ChunkType.initAck:
      case ChunkType.cookieAck:
        return this.sender === undefined && this.leaveToPackage(chunk, packet);
      case ChunkType.cookieEcho:
        return this.leaveToPackage(chunk, packet) && this.sender !== undefined;
      case ChunkType.heartbeat:
        return this.sender !== undefined && this.leaveToPackage(chunk, packet);
      case ChunkType.abort:
      case ChunkType.shutdown:
        this.events.endedByPeer();
        return true;
      default:
        return false;
    }
  }

  private leaveToPackage(chunk: Buffer, packet: Packet): boolean {
    try {
      this.endpoint.onPacket({ ...packet, chunks: [chunk] });
    } catch {
      // It throws on a wrong cookie, and on parameters that are missing or too short.
      return false;
    }
    const [association] = this.endpoint.associations;
    if (this.sender === undefined && association?.state === "ESTABLISHED") {
      this.lastRequest = undefined;
      this.receiver = new Receiver(association.reassembly.initial_tsn);
      this.sender = new Sender(association.my_next_tsn.number, association.peer_rwnd, (data) =>
        this.sendData(data),
      );
      this.events.established();
    }
    return true;
  }

  private sendData(data: OutgoingData): void {
    const roomBytes = DATAGRAM_BYTES_MAX - COMMON_HEADER_BYTES - dataChunkBytes(data);
    if (this.receiver?.owesSack !== true || roomBytes < PLAIN_SACK_BYTES) {
      return this.sendPacket(undefined, data);
    }
    const sack = this.receiver.takeSack();
    if (sack.length <= roomBytes) return this.sendPacket(sack, data);
    this.sendPacket(sack);
    this.sendPacket(undefined, data);
  }

  private sendSack(): void {
    if (this.receiver?.owesSack === true) this.sendPacket(this.receiver.takeSack());
  }

  private sendPacket(sack?: Buffer, data?: OutgoingData): void {
    const tag = this.endpoint.associations[0]?.peer_tag;
    if (tag === undefined) return;
    const header = { src_port: SCTP_PORT, dst_port: this.remotePort, v_tag: tag };
    this.events.transmit(writePacket(header, sack, data));
  }
}
