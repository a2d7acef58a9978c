import type { ConnectionRequest, EnbApi, EnbHooks, Histogram, Timer } from "../api.js";
import { pb, tryDecode } from "../payloads.js";
import { keyOf } from "./address.js";
import { accessMsMax, accessMsPerDevice, mmesPerCell } from "./capacity.js";
import { pagingMetrics } from "./metrics.js";
import type { Options } from "./options.js";

/** Chunks that an MME paces follow each other with no gap, so they must not fill the channel. */
const PACED_LOAD_MAX = 0.8;

const { GROUP_CHUNK_SENT, GROUP_CHUNK_DROPPED, GROUP_CHUNK_COMPLETED } = pb.GroupChunkEvent;

interface Chunk {
  readonly name: pb.GroupChunk;
  readonly mme: string;
  readonly size: number;
  readonly startMs: number;
  /** When the devices that have not been heard are written off. */
  readonly endMs: number;
  /** Its window is the MME's, so it says nothing of the radio. */
  readonly isPaced: boolean;
  /** Devices that have neither succeeded nor failed. */
  remaining: number;
  lastHeardMs: number;
  writeOff?: Timer;
}

/** Gives each chunk its back-off window and its added delay, and times its random access. */
export class EnbPart implements EnbHooks {
  private readonly chunks = new Map<string, Chunk>();
  private previous: Chunk | undefined;
  private readonly idealMsPerDevice: number;
  /** r */
  private msPerDevice: number;
  private readonly addedDelay: Histogram;

  constructor(
    private readonly enb: EnbApi,
    private readonly chosen: Options,
  ) {
    this.idealMsPerDevice = accessMsPerDevice(enb.network, enb.cell.id);
    this.msPerDevice = chosen.caution * this.idealMsPerDevice;
    this.addedDelay = enb.instruments.histogram(pagingMetrics.addedDelay);
  }

  onPageSent(extension: Uint8Array, mme: string): Uint8Array {
    const page = tryDecode(pb.GroupPage, extension);
    const isSound = page && page.size > 0 && Number.isFinite(page.bookedFromMs + page.bookedForMs);
    if (!isSound || !page.chunk || this.chunks.has(keyOf(page.chunk))) return new Uint8Array();
    const { clock, network } = this.enb;
    const { chunk: name, address, size } = page;
    const { backoffWindowMs, addedDelayMs, isPaced } = this.timingOf(page);
    const startMs = clock.nowMs + addedDelayMs;
    const endMs = startMs + backoffWindowMs + accessMsMax(network);
    const chunk: Chunk = {
      name,
      mme,
      size,
      startMs,
      endMs,
      isPaced,
      remaining: size,
      lastHeardMs: 0,
    };
    chunk.writeOff = clock.at(endMs, () => this.complete(chunk));
    this.chunks.set(keyOf(name), chunk);
    if (!isPaced) this.previous = chunk;
    this.addedDelay.record(addedDelayMs);
    this.report(mme, name, GROUP_CHUNK_SENT, addedDelayMs + backoffWindowMs);
    return pb.GroupPagingRecord.encode({
      chunk: name,
      address,
      backoffWindowMs,
      addedDelayMs,
    }).finish();
  }

  onPageDropped(extension: Uint8Array, mme: string): void {
    const name = tryDecode(pb.GroupPage, extension)?.chunk;
    if (name) this.report(mme, name, GROUP_CHUNK_DROPPED, 0);
  }

  admit(_request: ConnectionRequest, extension: Uint8Array | undefined): undefined {
    this.finishOne(tryDecode(pb.GroupChunk, extension));
  }

  onMessage(_from: string, payload: Uint8Array): void {
    if (this.chosen.exactFailures) this.finishOne(tryDecode(pb.IdealAccessFailure, payload)?.chunk);
  }

  private timingOf({ size, bookedFromMs, bookedForMs }: pb.GroupPage) {
    const { chosen, enb } = this;
    const idealMs = size * this.idealMsPerDevice;
    const isPaced = bookedForMs > idealMs;
    // The MMEs of a pool pace their chunks side by side.
    const pacedMs = Math.max(bookedForMs, (idealMs * mmesPerCell(enb.network)) / PACED_LOAD_MAX);
    const delayMs = Math.max(0, bookedFromMs - enb.clock.nowMs, isPaced ? 0 : this.untilFreeMs());
    const windowMs = isPaced ? pacedMs : idealMs;
    return {
      isPaced,
      backoffWindowMs: chosen.backoff ? windowMs : 0,
      addedDelayMs: chosen.addedDelay ? delayMs : 0,
    };
  }

  /** Algorithm 1, with the wait for a chunk that has yet to start, and never past its write-off. */
  private untilFreeMs(): number {
    if (this.previous === undefined) return 0;
    const { startMs, endMs, remaining } = this.previous;
    const { nowMs } = this.enb.clock;
    return Math.min(endMs - nowMs, Math.max(0, startMs - nowMs) + this.msPerDevice * remaining);
  }

  private finishOne(name: pb.GroupChunk | null | undefined): void {
    const chunk = name && this.chunks.get(keyOf(name));
    if (!chunk) return;
    chunk.lastHeardMs = this.enb.clock.nowMs;
    if (--chunk.remaining === 0) this.complete(chunk);
  }

  /** R_C ends with the last device that was heard: one that is absent takes no channel time. */
  private complete(chunk: Chunk): void {
    chunk.writeOff?.cancel();
    chunk.remaining = 0;
    this.chunks.delete(keyOf(chunk.name));
    const completionMs = chunk.lastHeardMs - chunk.startMs;
    if (completionMs <= 0) return;
    if (!chunk.isPaced) this.msPerDevice = completionMs / chunk.size;
    this.report(chunk.mme, chunk.name, GROUP_CHUNK_COMPLETED, completionMs);
  }

  private report(
    mme: string,
    chunk: pb.GroupChunk,
    event: pb.GroupChunkEvent,
    timeMs: number,
  ): void {
    const report = { chunk, cell: this.enb.cell.id, event, timeMs };
    this.enb.send(mme, pb.GroupChunkReport.encode(report).finish());
  }
}
