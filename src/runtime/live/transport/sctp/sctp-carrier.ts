import Denque from "denque";
import type { Carrier, CarrierHost } from "../carrier.js";
import { Batch, splitMessages } from "../datagram.js";
import { DEAD_TICKS } from "../liveness.js";
import { Association } from "./association.js";
import { USER_DATA_BYTES_MAX } from "./packet.js";

export const SEND_QUEUE_BYTES_MAX = 8 * 2 ** 20;

/** Carries a session's messages through an SCTP association, a batch in each DATA chunk. */
export class SctpCarrier implements Carrier {
  private association: Association | undefined;
  private readonly batch = new Batch();
  private readonly waiting = new Denque<Buffer>();
  private waitingBytes = 0;
  private stalledTicks = 0;
  private acknowledgedAtTick = 0;

  constructor(
    private readonly host: CarrierHost,
    private readonly remotePort?: number,
  ) {}

  get queuedBytes(): number {
    const unacknowledgedBytes = this.association?.sender?.unacknowledgedBytes ?? 0;
    return this.batch.bytes + this.waitingBytes + unacknowledgedBytes;
  }

  start(): void {
    const { host } = this;
    this.association = new Association(
      {
        transmit: (packet) => host.transmit(packet),
        established: () => host.carrierReady(),
        endedByPeer: () => host.end("the peer ended the association"),
        received: (userData) => {
          const messages = splitMessages(userData, 0, userData.length);
          if (messages !== undefined) host.deliver(messages);
          return messages !== undefined;
        },
      },
      this.remotePort,
    );
    if (host.dials) this.association.connect();
  }

  send(message: Uint8Array): boolean {
    const batchBytes = this.batch.bytesWith(message);
    if (this.queuedBytes - this.batch.bytes + batchBytes > SEND_QUEUE_BYTES_MAX) return false;
    if (batchBytes > USER_DATA_BYTES_MAX) {
      this.closeBatch();
      this.sendWaiting();
    }
    this.batch.add(message);
    return true;
  }

  flush(): void {
    this.sendWaiting();
    // While the window is shut the batch stays open, so that it leaves as full as it can be.
    if (this.batch.bytes > 0 && this.waiting.isEmpty() && this.hasRoomFor(this.batch.bytes)) {
      this.closeBatch();
      this.sendWaiting();
    }
    this.association?.acknowledge();
  }

  receiveSctp(packet: Buffer): boolean {
    const taken = this.association?.receive(packet) ?? false;
    this.host.flushSoon();
    return taken;
  }

  tick(weight: number): void {
    const sender = this.association?.sender;
    const flows =
      sender !== undefined &&
      (sender.unacknowledgedBytes === 0 || sender.acknowledgedChunks > this.acknowledgedAtTick);
    this.acknowledgedAtTick = sender?.acknowledgedChunks ?? 0;
    this.stalledTicks = flows ? 0 : this.stalledTicks + weight;
    if (this.stalledTicks > DEAD_TICKS) this.host.end("the peer takes no data");
    else this.association?.repeatRequest();
  }

  stop(): void {
    this.association?.close();
    this.association = undefined;
  }

  private hasRoomFor(bytes: number): boolean {
    return this.association?.sender?.hasRoomFor(bytes) === true;
  }

  private closeBatch(): void {
    const userData = Buffer.allocUnsafe(this.batch.bytes);
    this.batch.moveTo(userData, 0);
    this.waiting.push(userData);
    this.waitingBytes += userData.length;
  }

  private sendWaiting(): void {
    for (let next = this.waiting.peekFront(); next; next = this.waiting.peekFront()) {
      if (!this.hasRoomFor(next.length)) return;
      this.waiting.shift();
      this.waitingBytes -= next.length;
      this.association?.sender?.send(next);
    }
  }
}
