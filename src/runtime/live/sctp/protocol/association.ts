import { Rto } from "./congestion.js";
import type { Terms } from "./handshake.js";
import { checkMessage, giveUpTimeMs, type SendResult } from "./limits.js";
import {
  Bundler,
  ChunkType,
  encodeChunk,
  encodeItem,
  encodePacket,
  encodeWords,
  ErrorCause,
  isReflected,
  ITEM_HEADER_BYTES,
  type Packet,
} from "./packet.js";
import { Receiver } from "./receiver.js";
import { Sender } from "./sender.js";
import type { Tuning } from "./tuning.js";

/** "closed" is a shutdown that this end began, and "given-up" one that took too long. */
export type Ending =
  | "closed"
  | "given-up"
  | "peer-shut-down"
  | "peer-aborted"
  | "peer-restarted"
  | "peer-silent"
  | "protocol-error";

/** All that an association knows of the world. */
export interface AssociationHost {
  nowMs(): number;
  transmit(packet: Buffer): void;
  deliver(message: Buffer, stream: number): void;
  ended(ending: Ending): void;
}

type State =
  | "established"
  | "shutdown-pending"
  | "shutdown-sent"
  | "shutdown-received"
  | "shutdown-ack-sent"
  | "closed";

const UnknownChunkBit = { goOn: 0x80, report: 0x40 } as const;
const HEARTBEAT_INFO = 1;

/**
 * An established SCTP association on one path (RFC 9260), with no socket or timer of its own.
 * Its owner calls `flush` after each batch of other calls, and `expire` at `dueMs`.
 */
export class Association {
  private state: State = "established";
  private readonly rto: Rto;
  private readonly sender: Sender;
  private readonly receiver: Receiver;
  private readonly bundler: Bundler;
  private isPaused = false;
  private wasClosedHere = false;
  /** Time-outs since the peer last answered. */
  private errors = 0;
  private unacknowledgedPackets = 0;
  private sackDueMs = Infinity;
  /** For the next heartbeat, or for T2-shutdown. It counts only while no DATA is out. */
  private controlDueMs = Infinity;
  private shutdownBeganMs = Infinity;
  /** When the shutdown began, or data last moved. */
  private progressMs = 0;
  private heartbeat: { readonly info: Buffer; readonly sentMs: number } | undefined;

  constructor(
    readonly terms: Terms,
    private readonly tuning: Tuning,
    payloadProtocol: number,
    private readonly host: AssociationHost,
  ) {
    this.rto = new Rto(tuning);
    this.sender = new Sender(terms, tuning, this.rto);
    this.receiver = new Receiver(terms.peerTsn);
    this.bundler = new Bundler(terms, terms.peerTag, payloadProtocol, (packet) =>
      host.transmit(packet),
    );
    this.delayHeartbeat(host.nowMs());
  }

  get backlogBytes(): number {
    return this.isClosed() ? 0 : this.sender.backlogBytes;
  }

  get acknowledgedChunks(): number {
    return this.sender.acknowledgedChunks;
  }

  /** Whether a further message would leave with the next flush. */
  get hasRoom(): boolean {
    return this.sender.hasRoom;
  }

  get dueMs(): number {
    if (this.isClosed()) return Infinity;
    return Math.min(this.retryDueMs, this.sackDueMs, this.giveUpDueMs);
  }

  /** The message is not copied, and must not change afterwards. */
  send(message: Uint8Array, stream: number): SendResult {
    if (this.state !== "established") return "down";
    checkMessage(message, stream, this.terms.streams);
    return this.sender.enqueue(message, stream) ? "queued" : "backlog-full";
  }

  /** Whether the ports and the verification tag are this association's: §8.5. */
  owns({ localPort, peerPort, tag, chunks }: Packet): boolean {
    const { terms } = this;
    if (localPort !== terms.localPort || peerPort !== terms.peerPort) return false;
    return tag === (isReflected(chunks[0]) ? terms.peerTag : terms.localTag);
  }

  /** False when the packet, or the rest of it, was dropped. */
  receive(packet: Packet): boolean {
    if (this.isClosed() || !this.owns(packet)) return false;
    const nowMs = this.host.nowMs();
    // A reflected tag vouches for its own chunk only.
    const chunks = isReflected(packet.chunks[0]) ? [packet.chunks[0]] : packet.chunks;
    const taken = chunks.every((chunk) => this.isClosed() || this.receiveChunk(chunk, nowMs));
    if (chunks.some((chunk) => chunk[0] === ChunkType.data)) this.afterData(nowMs);
    return taken;
  }

  /** While paused, messages stay in the receive window, which then holds the peer back. */
  setPaused(isPaused: boolean): void {
    if (this.isPaused === isPaused || this.isClosed()) return;
    this.isPaused = isPaused;
    if (isPaused) return;
    this.sackDueMs = this.host.nowMs();
    this.deliver();
  }

  /** Sends what is owed and what the windows allow, bundled. */
  flush(): void {
    if (this.isClosed()) return;
    const nowMs = this.host.nowMs();
    const mayShare = this.sackDueMs < Infinity && this.sender.hasUnsent;
    if (mayShare || this.sackDueMs <= nowMs) this.addSack();
    this.sender.fill(this.bundler, nowMs);
    this.bundler.flush();
    if (this.sender.backlogBytes > 0) return;
    if (this.state === "shutdown-pending") this.sendShutdown("shutdown-sent", nowMs);
    else if (this.state === "shutdown-received") this.sendShutdown("shutdown-ack-sent", nowMs);
  }

  /** Acts on the timers that are due, and flushes. */
  expire(): void {
    if (this.isClosed()) return;
    const nowMs = this.host.nowMs();
    if (this.giveUpDueMs <= nowMs) {
      return this.abort(this.wasClosedHere ? "given-up" : "peer-shut-down");
    }
    if (this.retryDueMs <= nowMs) this.retry(nowMs);
    this.flush();
  }

  /** Ends the association once the backlog is acknowledged: §9.2. */
  shutDown(): void {
    if (this.state !== "established") return;
    this.state = "shutdown-pending";
    this.wasClosedHere = true;
    this.shutdownBeganMs = this.progressMs = this.host.nowMs();
  }

  /** Ends the association without a word to the peer. */
  end(ending: Ending): void {
    if (this.isClosed()) return;
    this.state = "closed";
    // What was acknowledged is handed over, even to a reader that has paused.
    this.isPaused = false;
    this.deliver();
    this.host.ended(ending);
  }

  private isClosed(): boolean {
    return this.state === "closed";
  }

  private get giveUpDueMs(): number {
    return this.state === "established"
      ? Infinity
      : giveUpTimeMs(this.shutdownBeganMs, this.progressMs);
  }

  private get retryDueMs(): number {
    return this.sender.dueMs < Infinity ? this.sender.dueMs : this.controlDueMs;
  }

  private receiveChunk(chunk: Buffer, nowMs: number): boolean {
    const type = chunk.readUInt8(0);
    switch (type) {
      case ChunkType.data:
        this.receiver.receive(chunk);
        return true;
      case ChunkType.sack:
        return this.receiveAcknowledgement(chunk, chunk, nowMs);
      case ChunkType.heartbeat:
        this.sendChunk(ChunkType.heartbeatAck, chunk.subarray(ITEM_HEADER_BYTES));
        return true;
      case ChunkType.heartbeatAck:
        if (this.heartbeat?.info.equals(chunk.subarray(ITEM_HEADER_BYTES)) === true) {
          this.rto.measure(nowMs - this.heartbeat.sentMs);
          this.notePeerAlive(nowMs);
        }
        return true;
      case ChunkType.abort:
        this.end(this.endingOfAbort(chunk));
        return true;
      case ChunkType.shutdown:
        return this.receiveShutdown(chunk, nowMs);
      case ChunkType.shutdownAck:
        if (this.state !== "shutdown-sent" && this.state !== "shutdown-ack-sent") return false;
        this.sendChunk(ChunkType.shutdownComplete);
        this.end(this.cleanEnding);
        return true;
      case ChunkType.shutdownComplete:
        if (this.state !== "shutdown-ack-sent") return false;
        this.end(this.cleanEnding);
        return true;
      case ChunkType.cookieEcho:
        // The one that made this association, or a repeat of it: no other has its tag.
        this.sendChunk(ChunkType.cookieAck);
        return true;
      case ChunkType.cookieAck:
      case ChunkType.error:
        return true;
      case ChunkType.init:
      case ChunkType.initAck:
        return false;
      default:
        if (type & UnknownChunkBit.report) {
          const emptied = encodeItem(chunk.readUInt16BE(0));
          this.sendChunk(ChunkType.error, encodeItem(ErrorCause.unknownChunk, emptied));
        }
        return (type & UnknownChunkBit.goOn) !== 0;
    }
  }

  private get cleanEnding(): Ending {
    return this.wasClosedHere ? "closed" : "peer-shut-down";
  }

  /** A peer that no longer knows the association has restarted, unless it was shutting down. */
  private endingOfAbort(chunk: Buffer): Ending {
    if (this.state === "shutdown-ack-sent") return this.cleanEnding;
    if (this.state === "shutdown-received") return "peer-shut-down";
    return isReflected(chunk) ? "peer-restarted" : "peer-aborted";
  }

  private receiveAcknowledgement(chunk: Buffer, sack: Buffer | undefined, nowMs: number): boolean {
    const before = this.acknowledgedChunks;
    if (!this.sender.acknowledge(chunk.readUInt32BE(4), sack, nowMs)) return false;
    if (this.acknowledgedChunks > before) this.progressMs = nowMs;
    // Also when it acknowledges nothing new: a peer may keep its window closed for ever (§6.1).
    this.notePeerAlive(nowMs);
    return true;
  }

  private receiveShutdown(chunk: Buffer, nowMs: number): boolean {
    if (!this.receiveAcknowledgement(chunk, undefined, nowMs)) return false;
    if (this.state === "established") this.shutdownBeganMs = this.progressMs = nowMs;
    this.state = "shutdown-received";
    return true;
  }

  private afterData(nowMs: number): void {
    if (this.isClosed()) return;
    if (this.receiver.isBroken) return this.abort("protocol-error");
    this.sackDueMs = Math.min(this.sackDueMs, nowMs + this.tuning.sackDelayMs);
    if (++this.unacknowledgedPackets > 1) this.sackDueMs = nowMs;
    if (this.receiver.hasNews || this.unacknowledgedPackets >= this.tuning.packetsPerSackMax) {
      this.addSack();
      this.bundler.flush();
    }
    if (this.state === "shutdown-sent") {
      this.progressMs = nowMs;
      this.sendShutdown(this.state, nowMs);
    }
    this.deliver();
  }

  private deliver(): void {
    while (!this.isPaused) {
      const message = this.receiver.takeMessage();
      if (message === undefined) return;
      this.host.deliver(message.bytes, message.stream);
    }
  }

  private retry(nowMs: number): void {
    const hasDataOut = this.sender.dueMs < Infinity;
    const { state } = this;
    const isShuttingDown = state === "shutdown-sent" || state === "shutdown-ack-sent";
    if (hasDataOut || isShuttingDown || this.heartbeat !== undefined) {
      if (++this.errors > this.tuning.retransmissionsMax) return this.abort("peer-silent");
      if (hasDataOut) return this.sender.timeOut(nowMs);
      this.rto.backOff();
    }
    if (isShuttingDown) return this.sendShutdown(state, nowMs);
    const info = encodeItem(HEARTBEAT_INFO, encodeWords(this.terms.localTsn, nowMs));
    this.heartbeat = { info, sentMs: nowMs };
    this.sendChunk(ChunkType.heartbeat, info);
    this.delayHeartbeat(nowMs);
  }

  private notePeerAlive(nowMs: number): void {
    this.errors = 0;
    this.heartbeat = undefined;
    if (this.state === "established") this.delayHeartbeat(nowMs);
  }

  private delayHeartbeat(nowMs: number): void {
    // §8.3 wants half an RTO of jitter either way, so that associations do not keep in step.
    const jitter = 0.5 + this.terms.localTag / 2 ** 32;
    this.controlDueMs = nowMs + this.tuning.heartbeatIntervalMs + jitter * this.rto.ms;
  }

  private addSack(): void {
    this.bundler.addSack(this.receiver.takeSack());
    this.sackDueMs = Infinity;
    this.unacknowledgedPackets = 0;
  }

  private sendShutdown(state: "shutdown-sent" | "shutdown-ack-sent", nowMs: number): void {
    this.state = state;
    this.controlDueMs = nowMs + this.rto.ms;
    if (state === "shutdown-ack-sent") this.sendChunk(ChunkType.shutdownAck);
    else this.sendChunk(ChunkType.shutdown, encodeWords(this.receiver.cumulativeTsn));
  }

  private abort(ending: Ending): void {
    const cause = ending === "protocol-error" ? ErrorCause.protocolViolation : ErrorCause.userAbort;
    this.sendChunk(ChunkType.abort, encodeItem(cause));
    this.end(ending);
  }

  private sendChunk(type: number, value?: Uint8Array): void {
    this.host.transmit(encodePacket(this.terms, this.terms.peerTag, encodeChunk(type, value)));
  }
}
