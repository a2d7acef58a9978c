import Denque from "denque";
import { CongestionWindow, type Rto } from "./congestion.js";
import type { Terms } from "./handshake.js";
import { CHUNKS_AHEAD_MAX, fitsBacklog } from "./limits.js";
import {
  type Bundler,
  type DataChunk,
  dataChunkBytes,
  DataFlag,
  FRAGMENT_BYTES_MAX,
  SACK_HEADER_BYTES,
  tsnDistance,
} from "./packet.js";
import type { Tuning } from "./tuning.js";

interface Chunk extends DataChunk {
  state: "waiting" | "in-flight" | "lost" | "received";
  /** Its latest place in the order of all transmissions. */
  order: number;
  sentMs: number;
  resent: boolean;
  misses: number;
}

/** Cuts messages into DATA chunks, and sends them until they are acknowledged: RFC 9260 §6, §7. */
export class Sender {
  /** Payload that waits, or is not yet acknowledged. */
  backlogBytes = 0;
  acknowledgedChunks = 0;
  /** When T3-rtx expires. */
  dueMs = Infinity;
  private readonly window: CongestionWindow;
  private readonly waiting = new Denque<Chunk>();
  private readonly sent = new Denque<Chunk>();
  /** To be sent again. Some may have been received since. */
  private readonly lost = new Denque<Chunk>();
  private readonly streamSequences: Uint16Array;
  /** TSNs count on past 2^32 here, and wrap only on the wire. */
  private nextTsn: number;
  private transmissions = 0;
  private flightBytes = 0;
  private flightPayloadBytes = 0;
  private peerWindowBytes: number;
  private isWindowFull = false;
  private lastSentMs = Infinity;
  /** The window shrinks once for all losses before this TSN: fast recovery. */
  private recoveryEndTsn = 0;
  /** One packet of lost chunks may leave whatever the window says. */
  private mayResendAtOnce = false;
  /** The newest transmission that the SACK in hand acknowledges for the first time. */
  private newestAcked: Chunk | undefined;

  constructor(
    private readonly terms: Terms,
    private readonly tuning: Tuning,
    private readonly rto: Rto,
  ) {
    this.window = new CongestionWindow(tuning);
    this.streamSequences = new Uint16Array(terms.streams);
    this.nextTsn = terms.localTsn;
    this.peerWindowBytes = terms.peerWindowBytes;
  }

  /** Whether a further message would leave with the next flush. */
  get hasRoom(): boolean {
    return this.waiting.isEmpty() && this.flightBytes < this.window.bytes;
  }

  get hasUnsent(): boolean {
    return !this.waiting.isEmpty() || !this.lost.isEmpty();
  }

  /** False when the backlog is full. */
  enqueue(message: Uint8Array, stream: number): boolean {
    const { length } = message;
    if (!fitsBacklog(this.backlogBytes, this.waiting.length, message)) return false;
    const streamSequence = this.streamSequences[stream] as number;
    this.streamSequences[stream] = streamSequence + 1;
    for (let start = 0; start < length; start += FRAGMENT_BYTES_MAX) {
      const end = start + FRAGMENT_BYTES_MAX;
      this.waiting.push({
        tsn: this.nextTsn++,
        flags: (start === 0 ? DataFlag.first : 0) | (end >= length ? DataFlag.last : 0),
        stream,
        streamSequence,
        payload: length <= FRAGMENT_BYTES_MAX ? message : message.subarray(start, end),
        state: "waiting",
        order: 0,
        sentMs: 0,
        resent: false,
        misses: 0,
      });
    }
    this.backlogBytes += length;
    return true;
  }

  /** Sends what the two windows allow: first what was lost, then what waits. */
  fill(bundler: Bundler, nowMs: number): void {
    if (!this.hasUnsent) return;
    if (this.sent.isEmpty() && this.tuning.silenceMeansCongestion) {
      this.window.decay(Math.max(0, nowMs - this.lastSentMs) / this.rto.ms);
    }
    for (let chunk = this.lost.peekFront(); chunk; chunk = this.lost.peekFront()) {
      if (chunk.state === "lost") {
        if (!this.mayResendAtOnce && !this.fitsWindow(chunk, bundler)) return;
        this.mayResendAtOnce = false;
        chunk.resent = true;
        if (chunk === this.sent.peekFront()) this.dueMs = Infinity;
        this.transmit(chunk, bundler, nowMs);
      }
      this.lost.shift();
    }
    for (let chunk = this.waiting.peekFront(); chunk; chunk = this.waiting.peekFront()) {
      if (!this.fitsPeer(chunk) || !this.fitsWindow(chunk, bundler)) break;
      this.waiting.shift();
      this.sent.push(chunk);
      this.transmit(chunk, bundler, nowMs);
    }
    this.isWindowFull = this.flightBytes >= this.window.bytes;
  }

  /** Takes a SACK, or the cumulative TSN of a SHUTDOWN. False if that was never sent. */
  acknowledge(cumulativeTsn: number, sack: Buffer | undefined, nowMs: number): boolean {
    const count = tsnDistance(cumulativeTsn + 1, this.oldestTsn);
    if (count > this.sent.length) return false;
    if (count < 0) return true; // Overtaken by a later one
    const flightBytesBefore = this.flightBytes;
    this.newestAcked = undefined;
    for (let left = count; left > 0; left--) {
      const chunk = this.sent.shift() as Chunk;
      this.markReceived(chunk);
      this.backlogBytes -= chunk.payload.length;
    }
    this.acknowledgedChunks += count;
    const reportedChunks = sack === undefined ? 0 : this.readGapBlocks(sack);
    const probe = this.refusedProbe;
    if (sack !== undefined) this.peerWindowBytes = sack.readUInt32BE(8);
    if (probe?.state === "in-flight" && this.refusedProbe === undefined) this.markLost(probe);

    if (this.isWindowFull && this.oldestTsn >= this.recoveryEndTsn) {
      this.window.grow(flightBytesBefore - this.flightBytes);
    }
    this.learnFromNewest(reportedChunks, nowMs);
    if (count > 0) this.dueMs = this.sent.isEmpty() ? Infinity : nowMs + this.rto.ms;
    return true;
  }

  /** T3-rtx has expired. */
  timeOut(nowMs: number): void {
    const [first, last] = [this.sent.peekFront(), this.sent.peekBack()] as [Chunk, Chunk];
    // The oldest can count as received only if the peer has dropped what it had reported.
    const hasReneged = first.state === "received";
    const { silenceMeansCongestion } = this.tuning;
    // The answer to the last chunk shows every gap before it.
    const suspects = silenceMeansCongestion || hasReneged ? this.sent.toArray() : [first, last];
    if (silenceMeansCongestion) {
      this.lost.clear();
      this.recoveryEndTsn = 0;
      if (this.refusedProbe === undefined) this.window.collapse();
    }
    for (const chunk of suspects) {
      if (chunk.state !== "received" || hasReneged) this.markLost(chunk);
    }
    this.mayResendAtOnce = true;
    this.rto.backOff();
    this.dueMs = nowMs + this.rto.ms;
  }

  private get oldestTsn(): number {
    return this.terms.localTsn + this.acknowledgedChunks;
  }

  /** The one chunk that is out, if the peer's window is too small for it. */
  private get refusedProbe(): Chunk | undefined {
    const only = this.sent.length === 1 ? this.sent.peekFront() : undefined;
    return only !== undefined && only.payload.length > this.peerWindowBytes ? only : undefined;
  }

  /** A packet that was begun within the window may be filled. */
  private fitsWindow(chunk: Chunk, bundler: Bundler): boolean {
    this.isWindowFull = this.flightBytes >= this.window.bytes;
    return !this.isWindowFull || bundler.joins(chunk.payload);
  }

  /** One chunk may always be out, to probe a closed window. */
  private fitsPeer(chunk: Chunk): boolean {
    if (this.sent.isEmpty()) return true;
    const fitsBuffer = this.flightPayloadBytes + chunk.payload.length <= this.peerWindowBytes;
    return fitsBuffer && this.sent.length < CHUNKS_AHEAD_MAX;
  }

  private transmit(chunk: Chunk, bundler: Bundler, nowMs: number): void {
    chunk.state = "in-flight";
    chunk.order = ++this.transmissions;
    chunk.sentMs = this.lastSentMs = nowMs;
    chunk.misses = 0;
    this.flightBytes += dataChunkBytes(chunk.payload);
    this.flightPayloadBytes += chunk.payload.length;
    if (this.dueMs === Infinity) this.dueMs = nowMs + this.rto.ms;
    bundler.addData(chunk);
  }

  private leaveFlight(chunk: Chunk): void {
    if (chunk.state !== "in-flight") return;
    this.flightBytes -= dataChunkBytes(chunk.payload);
    this.flightPayloadBytes -= chunk.payload.length;
  }

  private markReceived(chunk: Chunk): void {
    if (chunk.state === "received") return;
    this.leaveFlight(chunk);
    chunk.state = "received";
    if (chunk.order > (this.newestAcked?.order ?? 0)) this.newestAcked = chunk;
  }

  private markLost(chunk: Chunk): void {
    this.leaveFlight(chunk);
    chunk.state = "lost";
    this.lost.push(chunk);
  }

  /** Returns how many of the sent chunks the blocks reach over. */
  private readGapBlocks(sack: Buffer): number {
    const end = SACK_HEADER_BYTES + 4 * sack.readUInt16BE(12);
    let reached = 0;
    for (let offset = SACK_HEADER_BYTES; offset < end; offset += 4) {
      const start = Math.max(sack.readUInt16BE(offset) - 1, reached);
      reached = Math.max(reached, Math.min(sack.readUInt16BE(offset + 2), this.sent.length));
      for (let index = start; index < reached; index++) {
        this.markReceived(this.sent.peekAt(index) as Chunk);
      }
    }
    return reached;
  }

  /** Times the round trip, and counts a miss for each gap that a later transmission has passed. */
  private learnFromNewest(reportedChunks: number, nowMs: number): void {
    const newest = this.newestAcked;
    if (newest === undefined) return;
    if (!newest.resent) this.rto.measure(nowMs - newest.sentMs);
    for (let index = 0; index < reportedChunks; index++) {
      const chunk = this.sent.peekAt(index) as Chunk;
      if (chunk.state !== "in-flight" || chunk.order > newest.order) continue;
      if (++chunk.misses < this.tuning.missesForLoss) continue;
      this.markLost(chunk);
      if (this.oldestTsn < this.recoveryEndTsn) continue;
      this.recoveryEndTsn = this.oldestTsn + this.sent.length;
      this.window.halve();
      this.mayResendAtOnce = true;
    }
  }
}
