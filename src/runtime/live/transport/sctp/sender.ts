import Denque from "denque";
import { type SackChunk, tsnDistance } from "./library.js";
import type { OutgoingData } from "./packet.js";

/**
 * The congestion window, in chunks. Its floor is well above that of RFC 9260, so that a link
 * of the testbed is not what limits a storm.
 */
const WINDOW_CHUNKS_MIN = 32;
export const WINDOW_CHUNKS_MAX = 512;
const TIMEOUT_ROUND_TRIPS = 3;
const TIMEOUT_MS_MIN = 50;
const TIMEOUT_MS_MAX = 1_000;

interface SentChunk extends OutgoingData {
  readonly firstSentMs: number;
  /** Its latest place in the order of all transmissions. */
  order: number;
  resent: boolean;
}

/**
 * Numbers DATA chunks and sends them until they are acknowledged. It stands in for the package's
 * sender, which waits for a timer before each write and counts a resent chunk as in flight twice,
 * so that its window closes under loss.
 */
export class Sender {
  unacknowledgedBytes = 0;
  acknowledgedChunks = 0;
  private readonly sent = new Denque<SentChunk>();
  private transmissions = 0;
  private windowChunks = WINDOW_CHUNKS_MIN;
  private slowStartChunks = WINDOW_CHUNKS_MAX;
  /** The window shrinks once for all losses among the chunks before this one. */
  private recoveryEndChunk = 0;
  private roundTripMs = TIMEOUT_MS_MIN;
  private timeoutMs = 2 * TIMEOUT_MS_MIN;
  private timer: NodeJS.Timeout | undefined;
  private progressMs = 0;

  constructor(
    private readonly initialTsn: number,
    private peerWindowBytes: number,
    private readonly transmit: (chunk: OutgoingData) => void,
  ) {}

  hasRoomFor(userBytes: number): boolean {
    if (this.sent.isEmpty()) return true;
    const fitsPeer = this.unacknowledgedBytes + userBytes <= this.peerWindowBytes;
    return fitsPeer && this.sent.length < Math.floor(this.windowChunks);
  }

  /** One message in one chunk, on stream 0. */
  send(userData: Buffer): void {
    const index = this.acknowledgedChunks + this.sent.length;
    const chunk = {
      tsn: (this.initialTsn + index) % 2 ** 32,
      ssn: index % 2 ** 16,
      user_data: userData,
      firstSentMs: performance.now(),
      order: ++this.transmissions,
      resent: false,
    };
    if (this.sent.isEmpty()) this.progressMs = chunk.firstSentMs;
    this.sent.push(chunk);
    this.unacknowledgedBytes += userData.length;
    this.timer ??= setTimeout(this.onTimer, this.timeoutMs);
    this.transmit(chunk);
  }

  /** False when it acknowledges what was never sent. */
  receiveSack(sack: SackChunk): boolean {
    const count = tsnDistance(sack.c_tsn_ack + 1, this.initialTsn + this.acknowledgedChunks);
    if (count > this.sent.length) return false;
    if (count < 0) return true; // Overtaken by a later one
    this.peerWindowBytes = sack.a_rwnd;
    if (count > 0) this.acknowledge(count);
    this.resendGaps(sack.sack_info?.gap_blocks ?? []);
    return true;
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  private acknowledge(count: number): void {
    if (2 * this.sent.length >= this.windowChunks) {
      const growth = this.windowChunks < this.slowStartChunks ? count : count / this.windowChunks;
      this.windowChunks = Math.min(this.windowChunks + growth, WINDOW_CHUNKS_MAX);
    }
    const acknowledged = Array.from({ length: count }, () => this.sent.shift() as SentChunk);
    for (const chunk of acknowledged) this.unacknowledgedBytes -= chunk.user_data.length;
    this.acknowledgedChunks += count;
    this.progressMs = performance.now();
    // The time of a resent chunk, or of one that waited behind it, says nothing about the path.
    const [oldest] = acknowledged;
    if (oldest !== undefined && !acknowledged.some((chunk) => chunk.resent)) {
      this.roundTripMs += (this.progressMs - oldest.firstSentMs - this.roundTripMs) / 8;
      this.setTimeoutMs(TIMEOUT_ROUND_TRIPS * this.roundTripMs);
    }
  }

  /** A chunk is lost once one that was sent after it has arrived. */
  private resendGaps(received: readonly { start: number; finish: number }[]): void {
    const newestOrder = this.sent.peekAt((received.at(-1)?.finish ?? Infinity) - 1)?.order ?? 0;
    let index = 0;
    for (const { start, finish } of received) {
      for (; index < Math.min(start - 1, this.sent.length); index++) {
        const chunk = this.sent.peekAt(index);
        if (chunk === undefined || chunk.order >= newestOrder) continue;
        this.noteLoss();
        this.resend(chunk);
      }
      index = Math.max(index, finish);
    }
  }

  /** Only a gap shrinks the window. A time-out mostly means that one of the processes was busy. */
  private noteLoss(): void {
    // If the timer has backed off, it was not for a longer round trip.
    this.setTimeoutMs(TIMEOUT_ROUND_TRIPS * this.roundTripMs);
    if (this.acknowledgedChunks < this.recoveryEndChunk) return;
    this.recoveryEndChunk = this.acknowledgedChunks + this.sent.length;
    this.windowChunks = Math.max(this.windowChunks / 2, WINDOW_CHUNKS_MIN);
    this.slowStartChunks = Math.max(this.windowChunks, 4 * WINDOW_CHUNKS_MIN);
  }

  private resend(chunk: SentChunk): void {
    chunk.order = ++this.transmissions;
    chunk.resent = true;
    this.transmit(chunk);
  }

  private setTimeoutMs(timeoutMs: number): void {
    this.timeoutMs = Math.min(Math.max(timeoutMs, TIMEOUT_MS_MIN), TIMEOUT_MS_MAX);
  }

  // The timer is not moved by each acknowledgement: it finds out here whether it is early.
  private readonly onTimer = (): void => {
    this.timer = undefined;
    const [first, last] = [this.sent.peekFront(), this.sent.peekBack()];
    if (first === undefined || last === undefined) return;
    const nowMs = performance.now();
    if (nowMs >= this.progressMs + this.timeoutMs) {
      this.resend(first);
      // The answer to the last chunk shows every gap before it.
      if (last !== first) this.resend(last);
      this.progressMs = nowMs;
      this.setTimeoutMs(2 * this.timeoutMs);
    }
    this.timer = setTimeout(this.onTimer, this.progressMs + this.timeoutMs - nowMs);
  };
}
