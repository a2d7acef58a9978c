import type { Carrier, CarrierHost, CreateCarrier } from "./carrier.js";
import { type Batch, DatagramType, messagesOf, seal, sequenceOf } from "./datagram.js";
import type { Link } from "./link.js";
import { DEAD_TICKS, HEARTBEAT_TICKS } from "./liveness.js";
import { SequenceWindow } from "./sequence-window.js";
import type { Remote } from "../udp.js";

/** What a handshake settles. Each end draws its own tag, so no old datagram fits a new session. */
export interface SessionTerms {
  readonly remote: Remote;
  readonly localTag: number;
  readonly remoteTag: number;
}

/** One life of a link, from a handshake until either end restarts, leaves or falls silent. */
export class Session implements CarrierHost {
  readonly carrier: Carrier;
  /** Whether a numbered datagram has come, which shows that both directions work. */
  proven = false;
  silentTicks = 0;
  private weightedSilence = 0;
  private ticksSinceHeartbeat = 0;
  private sent = 0;
  private readonly window = new SequenceWindow();

  constructor(
    private readonly link: Link,
    readonly terms: SessionTerms,
    createCarrier: CreateCarrier,
  ) {
    this.carrier = createCarrier(this);
  }

  get dials(): boolean {
    return this.link.dials;
  }

  /** False when the datagram is not of this session, or has come before. */
  receive(type: number, datagram: Buffer): boolean {
    const sequence = sequenceOf(datagram, this.terms.localTag);
    if (sequence === undefined || !this.window.accept(sequence)) return false;
    const messages = messagesOf(datagram);
    if (messages === undefined) return false;
    // What a cut swallows has been ticked off above, so that it does not count as lost.
    if (this.link.cut) {
      this.link.counters.messagesImpaired.add(messages.length);
    } else if (type === DatagramType.goodbye) {
      this.link.closeSession("the peer closed the link");
    } else {
      this.silentTicks = 0;
      if (!this.proven) this.prove();
      if (messages.length > 0) this.deliver(messages);
    }
    return true;
  }

  tick(weight: number): void {
    this.countLost();
    this.weightedSilence = (this.silentTicks++ === 0 ? 0 : this.weightedSilence) + weight;
    if (this.weightedSilence > DEAD_TICKS) return this.end("the peer is silent");
    if (++this.ticksSinceHeartbeat >= HEARTBEAT_TICKS) this.sendHeartbeat();
    this.carrier.tick?.(weight);
  }

  countLost(): void {
    this.link.counters.datagramsLost.add(this.window.takeLost());
  }

  sendHeartbeat(): void {
    this.ticksSinceHeartbeat = 0;
    this.sendNumbered(DatagramType.heartbeat);
  }

  sendBatch(batch: Batch): void {
    // A heartbeat soon after data shows the peer whether that data was lost.
    this.ticksSinceHeartbeat = Math.max(this.ticksSinceHeartbeat, HEARTBEAT_TICKS / 2);
    this.sendNumbered(DatagramType.data, batch);
  }

  transmit(datagram: Buffer): void {
    this.link.transmit(datagram, this.terms.remote);
  }

  flushSoon(): void {
    this.link.flushSoon();
  }

  carrierReady(): void {
    this.link.reportUp();
  }

  deliver(messages: readonly Uint8Array[]): void {
    this.silentTicks = 0;
    this.link.deliver(messages);
  }

  end(reason: string): void {
    if (this.link.session !== this) return;
    this.sendNumbered(DatagramType.goodbye);
    this.link.closeSession(reason);
  }

  private prove(): void {
    this.proven = true;
    if (this.dials) this.sendHeartbeat();
    this.carrier.start();
  }

  private sendNumbered(type: DatagramType, batch?: Batch): void {
    if (!this.link.cut) this.transmit(seal(type, ++this.sent, this.terms.remoteTag, batch));
  }
}
