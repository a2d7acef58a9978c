import { Buffer } from "node:buffer";
import Denque from "denque";
import { CHUNKS_AHEAD_MAX, MESSAGE_BYTES_MAX, RECEIVE_WINDOW_BYTES } from "./limits.js";
import {
  ChunkType,
  DATA_HEADER_BYTES,
  DataFlag,
  encodeChunk,
  encodeWords,
  PACKET_BYTES_MAX,
  tsnDistance,
} from "./packet.js";

/** So that a SACK fits a packet. */
const GAP_BLOCKS_MAX = 256;
const DUPLICATES_MAX = 16;

export interface Message {
  readonly bytes: Buffer;
  readonly stream: number;
}

/**
 * Puts DATA chunks back in order, joins fragments, and says what has come: RFC 9260 §6.2, §6.9.
 * Messages come out in the order in which they were sent, across all streams.
 */
export class Receiver {
  /** Counts on past 2^32. */
  cumulativeTsn: number;
  /** The peer has sent fragments that make no message, or too long a one. */
  isBroken = false;
  /** A gap, a duplicate or a dropped chunk: the peer should hear of it at once. */
  hasNews = false;
  /** Chunks beyond a gap, by TSN, and the ranges that they form, in order. */
  private readonly early = new Map<number, Buffer>();
  private readonly ranges: { first: number; last: number }[] = [];
  private earlyBytes = 0;
  private fragments: Buffer[] = [];
  private fragmentBytes = 0;
  private readonly unread = new Denque<Message>();
  private unreadBytes = 0;
  private duplicates: number[] = [];

  constructor(initialTsn: number) {
    this.cumulativeTsn = initialTsn - 1;
  }

  receive(chunk: Buffer): void {
    const ahead = tsnDistance(chunk.readUInt32BE(4), this.cumulativeTsn);
    const tsn = this.cumulativeTsn + ahead;
    const payloadBytes = chunk.length - DATA_HEADER_BYTES;
    if (ahead !== 1 || this.early.size > 0) this.hasNews = true;
    if (ahead <= 0 || this.early.has(tsn)) {
      if (this.duplicates.length < DUPLICATES_MAX) this.duplicates.push(tsn);
    } else if (ahead > 1) {
      if (ahead <= CHUNKS_AHEAD_MAX && payloadBytes <= this.freeBytes) this.keepEarly(tsn, chunk);
    } else if (payloadBytes <= this.freeBytes + this.earlyBytes) {
      // Early chunks must not keep out the one that they wait for.
      this.takeInOrder(chunk);
      if (this.ranges[0]?.first === tsn + 1) this.takeFirstRange();
    } else {
      this.hasNews = true;
    }
  }

  takeMessage(): Message | undefined {
    const message = this.unread.shift();
    if (message !== undefined) this.unreadBytes -= message.bytes.length;
    return message;
  }

  takeSack(): Buffer {
    const { cumulativeTsn, duplicates, freeBytes } = this;
    const blocks = this.ranges
      .slice(0, GAP_BLOCKS_MAX)
      .map(({ first, last }) => ((first - cumulativeTsn) << 16) | (last - cumulativeTsn));
    // A sliver of a window would only draw slivers of packets.
    const windowBytes = freeBytes < PACKET_BYTES_MAX ? 0 : freeBytes;
    const counts = (blocks.length << 16) | duplicates.length;
    this.duplicates = [];
    this.hasNews = false;
    const value = encodeWords(cumulativeTsn, windowBytes, counts, ...blocks, ...duplicates);
    return encodeChunk(ChunkType.sack, value);
  }

  private get freeBytes(): number {
    return RECEIVE_WINDOW_BYTES - this.earlyBytes - this.fragmentBytes - this.unreadBytes;
  }

  private keepEarly(tsn: number, chunk: Buffer): void {
    // A copy, as the window does not count the rest of its packet.
    this.early.set(tsn, Buffer.from(chunk));
    this.earlyBytes += chunk.length - DATA_HEADER_BYTES;
    const index = this.ranges.findLastIndex(({ first }) => first < tsn);
    const [before, after] = [this.ranges[index], this.ranges[index + 1]];
    if (before?.last === tsn - 1 && after?.first === tsn + 1) {
      before.last = after.last;
      this.ranges.splice(index + 1, 1);
    } else if (before?.last === tsn - 1) before.last = tsn;
    else if (after?.first === tsn + 1) after.first = tsn;
    else this.ranges.splice(index + 1, 0, { first: tsn, last: tsn });
  }

  private takeFirstRange(): void {
    this.ranges.shift();
    for (let tsn = this.cumulativeTsn + 1; ; tsn++) {
      const chunk = this.early.get(tsn);
      if (chunk === undefined) return;
      this.early.delete(tsn);
      this.earlyBytes -= chunk.length - DATA_HEADER_BYTES;
      this.takeInOrder(chunk);
    }
  }

  private takeInOrder(chunk: Buffer): void {
    this.cumulativeTsn++;
    const flags = chunk.readUInt8(1);
    let bytes = chunk.subarray(DATA_HEADER_BYTES);
    const isFirst = (flags & DataFlag.first) !== 0;
    const isTooLong = this.fragmentBytes + bytes.length > MESSAGE_BYTES_MAX;
    if (isFirst !== (this.fragmentBytes === 0) || isTooLong) this.isBroken = true;
    if (this.isBroken) return;
    if ((flags & DataFlag.last) === 0) {
      this.fragments.push(bytes);
      this.fragmentBytes += bytes.length;
      return;
    }
    if (!isFirst) {
      bytes = Buffer.concat([...this.fragments, bytes]);
      this.fragments = [];
      this.fragmentBytes = 0;
    }
    this.unread.push({ bytes, stream: chunk.readUInt16BE(8) });
    this.unreadBytes += bytes.length;
  }
}
