import { Acceptor, Initiator, type Terms } from "../sctp/protocol/handshake.js";
import { BACKLOG_BYTES_MAX } from "../sctp/protocol/limits.js";
import {
  CHUNK_BYTES_MAX,
  FRAGMENT_BYTES_MAX,
  type Packet,
  readPacket,
} from "../sctp/protocol/packet.js";
import type { Tuning } from "../sctp/protocol/tuning.js";
import { drawRandom, TimedAssociation } from "../sctp/timed-association.js";
import type { Carrier, CarrierHost } from "./carrier.js";
import { Batch, splitMessages } from "./datagram.js";
import { DEAD_TICKS } from "./liveness.js";

/** S1's port, TS 36.412 §7. Each association has its own pair of UDP ports, so all can use it. */
const SCTP_PORT = 36_412;
/** No payload protocol is registered for these messages. */
const PAYLOAD_PROTOCOL = 0;

/**
 * Bolder than RFC 9260 allows, so that a link of the testbed is not what limits a storm. A time-out
 * mostly means that one of the processes was busy, and the session watches whether the peer lives.
 */
const LINK_TUNING: Tuning = {
  rtoMsInitial: 100,
  rtoMsMin: 50,
  rtoMsMax: 1_000,
  retransmissionsMax: Infinity,
  heartbeatIntervalMs: Infinity,
  sackDelayMs: 10,
  packetsPerSackMax: 16,
  missesForLoss: 1,
  windowBytesInitial: 32 * CHUNK_BYTES_MAX,
  windowBytesMin: 32 * CHUNK_BYTES_MAX,
  windowBytesMax: 512 * CHUNK_BYTES_MAX,
  slowStartThresholdBytesMin: 128 * CHUNK_BYTES_MAX,
  slowStartBytesPerSackMax: Infinity,
  silenceMeansCongestion: false,
};

/** Carries a session's messages through an SCTP association, a batch in each DATA chunk. */
export class SctpCarrier implements Carrier {
  private handshake: Initiator | Acceptor | undefined;
  private association: TimedAssociation | undefined;
  private readonly batch = new Batch();
  private sawUnreadableBatch = false;
  private stalledTicks = 0;
  private acknowledgedAtTick = 0;

  constructor(private readonly host: CarrierHost) {}

  get queuedBytes(): number {
    return this.batch.bytes + (this.association?.backlogBytes ?? 0);
  }

  start(): void {
    const ports = { localPort: SCTP_PORT, peerPort: SCTP_PORT };
    this.handshake = this.host.dials ? new Initiator(ports, drawRandom) : new Acceptor(drawRandom);
    this.sendRequest();
  }

  send(message: Uint8Array): boolean {
    const batchBytes = this.batch.bytesWith(message);
    if (this.queuedBytes - this.batch.bytes + batchBytes > BACKLOG_BYTES_MAX) return false;
    if (batchBytes > FRAGMENT_BYTES_MAX) {
      this.closeBatch();
      this.association?.flush();
    }
    this.batch.add(message);
    return true;
  }

  flush(): void {
    // While the window is shut the batch stays open, so that it leaves as full as it can be.
    if (this.association?.hasRoom === false) this.association.flush();
    if (this.batch.bytes > 0 && this.association?.hasRoom === true) this.closeBatch();
    this.association?.flush();
  }

  receiveSctp(bytes: Buffer): boolean {
    const packet = readPacket(bytes);
    if (packet === undefined) return false;
    this.host.flushSoon();
    return this.association === undefined ? this.shakeHands(packet) : this.handOver(packet);
  }

  tick(weight: number): void {
    const { association } = this;
    const flows =
      association !== undefined &&
      (association.backlogBytes === 0 || association.acknowledgedChunks > this.acknowledgedAtTick);
    this.acknowledgedAtTick = association?.acknowledgedChunks ?? 0;
    this.stalledTicks = flows ? 0 : this.stalledTicks + weight;
    if (this.stalledTicks > DEAD_TICKS) this.host.end("the peer takes no data");
    else this.sendRequest();
  }

  stop(): void {
    const { association } = this;
    this.association = this.handshake = undefined;
    association?.end("closed");
  }

  private sendRequest(): void {
    if (this.handshake instanceof Initiator) this.host.transmit(this.handshake.request);
  }

  private shakeHands(packet: Packet): boolean {
    // The session has already settled who the peer is.
    const step = this.handshake?.receive(packet, performance.now(), "");
    switch (step?.type) {
      case "reply":
        this.host.transmit(step.packet);
        return true;
      case "answered":
        this.sendRequest();
        return true;
      case "refused":
        this.host.end("the peer ended the association");
        return true;
      case "established":
        this.establish(step.terms, packet);
        return true;
      default:
        return false;
    }
  }

  private establish(terms: Terms, packet: Packet): void {
    const { host } = this;
    this.handshake = undefined;
    this.association = new TimedAssociation(terms, LINK_TUNING, PAYLOAD_PROTOCOL, {
      transmit: (bytes) => host.transmit(bytes),
      deliver: (batch) => {
        const messages = splitMessages(batch, 0, batch.length);
        if (messages === undefined) this.sawUnreadableBatch = true;
        else host.deliver(messages);
      },
      ended: (ending) => {
        if (ending !== "closed") host.end("the peer ended the association");
      },
    });
    // First, so that the COOKIE ACK leaves ahead of the node's first messages.
    if (!host.dials) this.handOver(packet);
    host.carrierReady();
  }

  private handOver(packet: Packet): boolean {
    const taken = this.association?.receive(packet) === true && !this.sawUnreadableBatch;
    this.sawUnreadableBatch = false;
    return taken;
  }

  private closeBatch(): void {
    const userData = Buffer.allocUnsafe(this.batch.bytes);
    this.batch.moveTo(userData, 0);
    this.association?.send(userData, 0);
  }
}
