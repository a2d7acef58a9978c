import type { Carrier, CarrierHost } from "./carrier.js";
import { Batch, PAYLOAD_BYTES_MAX } from "./datagram.js";

/** Fills datagrams with messages. A full one leaves at once, so the peer can start on it. */
export class UdpCarrier implements Carrier {
  private readonly batch = new Batch();

  constructor(private readonly host: CarrierHost) {}

  get queuedBytes(): number {
    return this.batch.bytes;
  }

  start(): void {
    this.host.carrierReady();
  }

  send(message: Uint8Array): boolean {
    if (this.batch.bytesWith(message) > PAYLOAD_BYTES_MAX) this.flush();
    this.batch.add(message);
    return true;
  }

  flush(): void {
    if (this.batch.bytes > 0) this.host.sendBatch(this.batch);
  }
}
