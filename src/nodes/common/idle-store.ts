import { Buffer } from "node:buffer";
import type { Clock, Timer } from "../../kernel/clock.js";
import type { Bearers } from "../../protocol/bearers.js";
import { PACKED_KEYS_OCTETS } from "../../protocol/security/keys.js";
import type { SecurityContext } from "../../protocol/security/nas-security.js";

/** What both a device and its MME keep of a registration. */
export interface Registered extends SecurityContext {
  readonly mmeCode: number;
  readonly mTmsi: number;
  readonly bearers: Bearers;
}

/** What else a node keeps. */
export interface Remainder {
  readonly sqn: number;
  /** Whole numbers of 32 bits: where it is registered, in the node's terms, and one for any use. */
  readonly area: number;
  readonly word: number;
  /** When its one timer expires; Infinity for never. */
  readonly dueMs: number;
}

export interface IdleStoreOwner {
  /** Puts the device in the store, if it is still idle. */
  pack(device: number): void;
  /** Takes out a device whose timer has expired. */
  unpack(device: number): void;
}

/** Up to this many devices of a node stay objects, which are three times the size. */
const UNPACKED_MAX = 50_000;
/** Packing waits for a timer, so that no caller still holds the object. */
const PACK_AFTER_MS = 20;

const BLOCK_DEVICES = 64;
const At = {
  dueMs: 0,
  sqn: 8,
  word: 16,
  mmeCode: 20,
  mTmsi: 24,
  area: 28,
  ksi: 32,
  uplinkCount: 36,
  downlinkCount: 40,
  keys: 44,
} as const;
const RECORD_OCTETS = At.keys + PACKED_KEYS_OCTETS;

/** The records of consecutive devices, with one timer for the earliest of theirs. */
class Block {
  readonly bytes = Buffer.alloc(BLOCK_DEVICES * RECORD_OCTETS);
  readonly view = new DataView(this.bytes.buffer, this.bytes.byteOffset);
  /** Undefined for a device that is not in the store. */
  readonly bearers = new Array<Bearers | undefined>(BLOCK_DEVICES).fill(undefined);
  count = 0;
  timer: Timer | undefined = undefined;

  constructor(readonly first: number) {}
}

/** Keeps the idle devices of a large network as bytes, which the collector need not visit. */
export class IdleStore {
  private readonly blocks: (Block | undefined)[];
  private candidates: number[] = [];

  constructor(
    private readonly clock: Clock,
    devices: number,
    private readonly owner: IdleStoreOwner,
    private readonly unpackedMax = UNPACKED_MAX,
  ) {
    this.blocks = new Array<Block | undefined>(Math.ceil(devices / BLOCK_DEVICES));
  }

  /** The device may have become idle, in a node that has `unpacked` objects. */
  consider(device: number, unpacked: number): void {
    if (unpacked <= this.unpackedMax) return;
    if (this.candidates.push(device) === 1) this.clock.after(PACK_AFTER_MS, this.packCandidates);
  }

  put(device: number, ue: Registered, { sqn, area, word, dueMs }: Remainder): void {
    const slot = device % BLOCK_DEVICES;
    const block = (this.blocks[Math.floor(device / BLOCK_DEVICES)] ??= new Block(device - slot));
    const { view, bytes } = block;
    const at = slot * RECORD_OCTETS;
    view.setFloat64(at + At.dueMs, dueMs);
    view.setFloat64(at + At.sqn, sqn);
    view.setUint32(at + At.word, word);
    view.setUint32(at + At.mmeCode, ue.mmeCode);
    view.setUint32(at + At.mTmsi, ue.mTmsi);
    view.setUint32(at + At.area, area);
    view.setUint32(at + At.ksi, ue.ksi);
    view.setUint32(at + At.uplinkCount, ue.uplinkCount);
    view.setUint32(at + At.downlinkCount, ue.downlinkCount);
    for (let i = 0; i < PACKED_KEYS_OCTETS; i++) bytes[at + At.keys + i] = ue.keys.charCodeAt(i);
    block.bearers[slot] = ue.bearers;
    block.count++;
    this.wakeBy(block, dueMs);
  }

  /** The `word` of a device that is in the store. */
  wordOf(device: number): number | undefined {
    const block = this.blocks[Math.floor(device / BLOCK_DEVICES)];
    const slot = device % BLOCK_DEVICES;
    return block?.bearers[slot] && block.view.getUint32(slot * RECORD_OCTETS + At.word);
  }

  take(device: number): (Registered & Remainder) | undefined {
    const block = this.blocks[Math.floor(device / BLOCK_DEVICES)];
    const slot = device % BLOCK_DEVICES;
    const bearers = block?.bearers[slot];
    if (block === undefined || bearers === undefined) return undefined;
    block.bearers[slot] = undefined;
    if (--block.count === 0) block.timer?.cancel();
    const { view, bytes } = block;
    const at = slot * RECORD_OCTETS;
    return {
      dueMs: view.getFloat64(at + At.dueMs),
      sqn: view.getFloat64(at + At.sqn),
      word: view.getUint32(at + At.word),
      mmeCode: view.getUint32(at + At.mmeCode),
      mTmsi: view.getUint32(at + At.mTmsi),
      area: view.getUint32(at + At.area),
      ksi: view.getUint32(at + At.ksi),
      uplinkCount: view.getUint32(at + At.uplinkCount),
      downlinkCount: view.getUint32(at + At.downlinkCount),
      keys: bytes.toString("latin1", at + At.keys, at + RECORD_OCTETS),
      bearers,
    };
  }

  private wakeBy(block: Block, dueMs: number): void {
    if (dueMs >= (block.timer?.running ? block.timer.dueMs : Infinity)) return;
    block.timer?.cancel();
    block.timer = this.clock.at(dueMs, this.onDue, block);
  }

  private readonly onDue = (block: Block): void => {
    let nextMs = Infinity;
    for (let slot = 0; slot < BLOCK_DEVICES; slot++) {
      if (block.bearers[slot] === undefined) continue;
      const dueMs = block.view.getFloat64(slot * RECORD_OCTETS + At.dueMs);
      if (dueMs <= this.clock.nowMs) this.owner.unpack(block.first + slot);
      else nextMs = Math.min(nextMs, dueMs);
    }
    this.wakeBy(block, nextMs);
  };

  private readonly packCandidates = (): void => {
    const { candidates } = this;
    this.candidates = [];
    for (const device of candidates) this.owner.pack(device);
  };
}
