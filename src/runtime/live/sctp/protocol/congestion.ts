import { PACKET_BYTES_MAX } from "./packet.js";
import type { Tuning } from "./tuning.js";

/** How many bytes may be in flight: RFC 9260 §7.2. */
export class CongestionWindow {
  bytes: number;
  private slowStartThresholdBytes = Infinity;
  private partialBytesAcked = 0;

  constructor(private readonly tuning: Tuning) {
    this.bytes = tuning.windowBytesInitial;
  }

  /** For a SACK that came while the window was what held data back. */
  grow(ackedBytes: number): void {
    if (this.bytes <= this.slowStartThresholdBytes) {
      this.bytes += Math.min(ackedBytes, this.tuning.slowStartBytesPerSackMax);
    } else if ((this.partialBytesAcked += ackedBytes) >= this.bytes) {
      this.partialBytesAcked -= this.bytes;
      this.bytes += PACKET_BYTES_MAX;
    }
    this.bytes = Math.min(this.bytes, this.tuning.windowBytesMax);
  }

  halve(): void {
    this.bytes = Math.max(this.bytes / 2, this.tuning.windowBytesMin);
    this.slowStartThresholdBytes = Math.max(this.bytes, this.tuning.slowStartThresholdBytesMin);
    this.partialBytesAcked = 0;
  }

  /** After a time-out, one packet is in flight until it is acknowledged. */
  collapse(): void {
    this.halve();
    this.bytes = 1;
  }

  /** What the path took a while ago says little about it now. */
  decay(idleRtos: number): void {
    const floorBytes = Math.min(this.bytes, this.tuning.windowBytesMin);
    this.bytes = Math.max(this.bytes / 2 ** Math.floor(idleRtos), floorBytes);
  }
}

/** The retransmission time-out: RFC 9260 §6.3.1. */
export class Rto {
  ms: number;
  private smoothedMs: number | undefined;
  private variationMs = 0;

  constructor(private readonly tuning: Tuning) {
    this.ms = tuning.rtoMsInitial;
  }

  measure(roundTripMs: number): void {
    if (this.smoothedMs === undefined) {
      this.smoothedMs = roundTripMs;
      this.variationMs = roundTripMs / 2;
    } else {
      this.variationMs += (Math.abs(this.smoothedMs - roundTripMs) - this.variationMs) / 4;
      this.smoothedMs += (roundTripMs - this.smoothedMs) / 8;
    }
    this.set(this.smoothedMs + 4 * this.variationMs);
  }

  backOff(): void {
    this.set(2 * this.ms);
  }

  private set(ms: number): void {
    this.ms = Math.min(Math.max(ms, this.tuning.rtoMsMin), this.tuning.rtoMsMax);
  }
}
