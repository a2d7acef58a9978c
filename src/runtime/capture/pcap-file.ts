import { closeSync, mkdirSync, openSync, readSync, writeSync } from "node:fs";
import { dirname } from "node:path";

export const CAPTURE_BYTES_MAX = 2 ** 30;
export const PACKET_BYTES_MAX = 4_096;

const FILE_HEADER_BYTES = 24;
const RECORD_HEADER_BYTES = 16;
const BUFFER_BYTES = 64 * 1024;
const MICROSECOND_MAGIC = 0xa1b2c3d4;
const LINK_TYPE_RAW_IP = 101;

export interface CaptureOutcome {
  readonly packets: number;
  /** Why the capture lacks later packets, in words for the user. */
  readonly cutShort?: string;
}

/**
 * A pcap file of raw IP packets. Writes are synchronous, because a virtual run does not yield and
 * would otherwise pile them up. A full disk ends the capture, not the run.
 */
export class PcapWriter {
  private readonly buffer = Buffer.alloc(BUFFER_BYTES);
  private readonly descriptor: number;
  private buffered = FILE_HEADER_BYTES;
  private bytes = FILE_HEADER_BYTES;
  private packets = 0;
  cutShort: string | undefined;
  private closed = false;

  constructor(
    file: string,
    private readonly bytesMax = CAPTURE_BYTES_MAX,
  ) {
    mkdirSync(dirname(file), { recursive: true });
    // A context setup holds the device's K_eNB.
    this.descriptor = openSync(file, "w", 0o600);
    this.buffer.writeUInt32LE(MICROSECOND_MAGIC, 0);
    this.buffer.writeUInt16LE(2, 4); // Version 2.4
    this.buffer.writeUInt16LE(4, 6);
    this.buffer.writeUInt32LE(PACKET_BYTES_MAX, 16);
    this.buffer.writeUInt32LE(LINK_TYPE_RAW_IP, 20);
    this.flush();
  }

  /** One packet, given in two pieces to save the caller a copy. */
  write(timeUs: number, head: Uint8Array, rest?: Uint8Array): void {
    if (this.closed || this.cutShort !== undefined) return;
    const packetBytes = head.length + (rest?.length ?? 0);
    const keptBytes = Math.min(packetBytes, PACKET_BYTES_MAX);
    const recordBytes = RECORD_HEADER_BYTES + keptBytes;
    if (this.bytes + recordBytes > this.bytesMax) {
      this.cutShort = `the capture reached its limit of ${this.bytesMax} bytes`;
      return;
    }
    if (this.buffered + recordBytes > BUFFER_BYTES) this.flush();
    const { buffer, buffered: start } = this;
    buffer.writeUInt32LE(Math.floor(timeUs / 1e6), start);
    buffer.writeUInt32LE(timeUs % 1e6, start + 4);
    buffer.writeUInt32LE(keptBytes, start + 8);
    buffer.writeUInt32LE(packetBytes, start + 12);
    buffer.set(head, start + RECORD_HEADER_BYTES);
    if (rest !== undefined) {
      const kept = keptBytes === packetBytes ? rest : rest.subarray(0, keptBytes - head.length);
      buffer.set(kept, start + RECORD_HEADER_BYTES + head.length);
    }
    this.buffered += recordBytes;
    this.bytes += recordBytes;
    this.packets += 1;
  }

  flush(): void {
    try {
      for (let done = 0; done < this.buffered;) {
        done += writeSync(this.descriptor, this.buffer, done, this.buffered - done);
      }
    } catch (error) {
      this.cutShort = `the capture could not be written (${(error as Error).message})`;
    }
    this.buffered = 0;
  }

  close(): CaptureOutcome {
    if (!this.closed) {
      this.flush();
      closeSync(this.descriptor);
    }
    this.closed = true;
    const { packets, cutShort } = this;
    return cutShort === undefined ? { packets } : { packets, cutShort };
  }
}

export interface PcapRecord {
  readonly timeUs: number;
  /** Valid until the next record of the same file is read. */
  readonly packet: Buffer;
}

/** The records of a `PcapWriter`'s file, but for a last one that its process left unfinished. */
export function* readPcap(file: string): Generator<PcapRecord, undefined> {
  const buffer = Buffer.alloc(BUFFER_BYTES);
  for (let position = FILE_HEADER_BYTES; ;) {
    const filled = readAt(file, position, buffer);
    let start = 0;
    while (start + RECORD_HEADER_BYTES <= filled) {
      const end = start + RECORD_HEADER_BYTES + buffer.readUInt32LE(start + 8);
      if (end > filled) break;
      const timeUs = buffer.readUInt32LE(start) * 1e6 + buffer.readUInt32LE(start + 4);
      yield { timeUs, packet: buffer.subarray(start + RECORD_HEADER_BYTES, end) };
      start = end;
    }
    if (start === 0) return;
    position += start;
  }
}

/** Holds no descriptor between reads, as a merge may have more parts than a process may open. */
function readAt(file: string, position: number, buffer: Buffer): number {
  const descriptor = openSync(file, "r");
  try {
    return readSync(descriptor, buffer, 0, buffer.length, position);
  } finally {
    closeSync(descriptor);
  }
}
