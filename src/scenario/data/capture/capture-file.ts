// The packets of a pcap or pcapng file, as tcpdump and Wireshark write them.
import { InputError } from "../../../kernel/input-error.js";
import { limits } from "../../limits.js";
import { checkFile, displayPath, readChunk } from "../text-file.js";

const RECORD_BYTES_MAX = 16 * 2 ** 20;
const INTERFACES_MAX = 4_096;

/** By the first four octets. */
const PCAP_KINDS = new Map([
  ["d4c3b2a1", { isLittleEndian: true, ticksPerSecond: 1e6 }],
  ["a1b2c3d4", { isLittleEndian: false, ticksPerSecond: 1e6 }],
  ["4d3cb2a1", { isLittleEndian: true, ticksPerSecond: 1e9 }],
  ["a1b23c4d", { isLittleEndian: false, ticksPerSecond: 1e9 }],
]);
const PCAPNG = "0a0d0d0a";
const Block = { section: 0x0a0d0d0a, interface: 1, oldPacket: 2, simplePacket: 3, packet: 6 };
const InterfaceOption = { end: 0, resolution: 9, offsetSeconds: 14 };

export interface Packet {
  readonly timeMs: number;
  readonly linkType: number;
  readonly bytes: Buffer;
}

/** The file ends inside a packet, as when a capture is stopped or copied while it runs. */
export const CUT_SHORT = "cut-short";

const magicOf = (file: string): string => readChunk(file, 0).subarray(0, 4).toString("hex");

export function isCapture(file: string): boolean {
  checkFile(file, limits.traceBytes);
  const magic = magicOf(file);
  return magic === PCAPNG || PCAP_KINDS.has(magic);
}

class Cursor {
  isLittleEndian = true;
  private ahead: Buffer = Buffer.alloc(0);
  private readBytes = 0;

  constructor(private readonly file: string) {}

  /** Shorter at the end of the file. */
  peek(length: number): Buffer {
    if (length > RECORD_BYTES_MAX) throw this.damaged();
    while (this.ahead.length < length) {
      const chunk = readChunk(this.file, this.readBytes);
      if (chunk.length === 0) break;
      this.readBytes += chunk.length;
      this.ahead = Buffer.concat([this.ahead, chunk]);
    }
    return this.ahead.subarray(0, length);
  }

  take(length: number): Buffer | undefined {
    const bytes = this.peek(length);
    this.ahead = this.ahead.subarray(bytes.length);
    return bytes.length === length ? bytes : undefined;
  }

  number(bytes: Buffer, at: number, length = 4): number {
    if (at + length > bytes.length) throw this.damaged();
    return this.isLittleEndian ? bytes.readUIntLE(at, length) : bytes.readUIntBE(at, length);
  }

  damaged(): InputError {
    const where = `near byte ${this.readBytes - this.ahead.length}`;
    const fix = "open it in Wireshark, and save what that can read";
    return new InputError(`${displayPath(this.file)}: the capture is damaged ${where}; ${fix}`);
  }
}

type Packets = Generator<Packet | typeof CUT_SHORT, void, undefined>;

function* pcapPackets(cursor: Cursor, ticksPerSecond: number): Packets {
  const header = cursor.take(24);
  if (header === undefined) throw cursor.damaged();
  const linkType = cursor.number(header, 20) & 0xffff;
  while (cursor.peek(1).length > 0) {
    const head = cursor.take(16);
    const bytes = head && cursor.take(cursor.number(head, 8));
    if (head === undefined || bytes === undefined) return yield CUT_SHORT;
    const timeMs = 1e3 * cursor.number(head, 0) + (1e3 * cursor.number(head, 4)) / ticksPerSecond;
    yield { timeMs, linkType, bytes };
  }
}

interface Interface {
  readonly linkType: number;
  ticksPerSecond: number;
  offsetMs: number;
}

function interfaceOf(cursor: Cursor, block: Buffer): Interface {
  const found = { linkType: cursor.number(block, 8, 2), ticksPerSecond: 1e6, offsetMs: 0 };
  for (let at = 16; at + 8 <= block.length;) {
    const [code, length] = [cursor.number(block, at, 2), cursor.number(block, at + 2, 2)];
    if (code === InterfaceOption.end) break;
    if (code === InterfaceOption.resolution) {
      const power = cursor.number(block, at + 4, 1);
      found.ticksPerSecond = power & 0x80 ? 2 ** (power & 0x7f) : 10 ** power;
    } else if (code === InterfaceOption.offsetSeconds && at + 12 <= block.length) {
      const seconds = block[cursor.isLittleEndian ? "readBigInt64LE" : "readBigInt64BE"](at + 4);
      found.offsetMs = 1e3 * Number(seconds);
    }
    at += 4 + 4 * Math.ceil(length / 4);
  }
  return found;
}

function* pcapngPackets(cursor: Cursor, file: string): Packets {
  let interfaces: Interface[] = [];
  while (cursor.peek(1).length > 0) {
    const head = cursor.peek(12);
    if (head.length < 12) return yield CUT_SHORT;
    const type = cursor.number(head, 0);
    if (type === Block.section) [cursor.isLittleEndian, interfaces] = [head[8] === 0x4d, []];
    const length = cursor.number(head, 4);
    if (length < 12 || interfaces.length > INTERFACES_MAX) throw cursor.damaged();
    const block = cursor.take(length);
    if (block === undefined) return yield CUT_SHORT;
    if (type === Block.interface) interfaces.push(interfaceOf(cursor, block));
    if (type === Block.simplePacket) {
      throw new InputError(`${displayPath(file)}: its packets have no times; capture it again`);
    }
    if (type !== Block.packet && type !== Block.oldPacket) continue;
    const source = interfaces[cursor.number(block, 8, type === Block.packet ? 4 : 2)];
    if (source === undefined) throw cursor.damaged();
    const ticks = cursor.number(block, 12) * 2 ** 32 + cursor.number(block, 16);
    yield {
      timeMs: source.offsetMs + (1e3 * ticks) / source.ticksPerSecond,
      linkType: source.linkType,
      bytes: block.subarray(28, 28 + cursor.number(block, 20)),
    };
  }
}

export function packetsOf(file: string): Packets {
  const cursor = new Cursor(file);
  const kind = PCAP_KINDS.get(magicOf(file));
  if (kind === undefined) return pcapngPackets(cursor, file);
  cursor.isLittleEndian = kind.isLittleEndian;
  return pcapPackets(cursor, kind.ticksPerSecond);
}
