import { Buffer } from "node:buffer";
import type { Clock, Timer } from "../../kernel/clock.js";
import type { Bearers } from "../../protocol/bearers.js";
import { PACKED_KEYS_OCTETS } from "../../protocol/security/keys.js";
import type { SecurityContext } from "../../protocol/security/nas-security.js";

/** What both a device and its MME keep of a registration. */
export interface Registered extends SecurityContext {
  readonly mmeCode: number;
  readonly mTmsi: number;
  readonly tac: number;
  readonly bearers: Bearers;
}

/** What else a node keeps. */
export interface Remainder {
  readonly sqn: number;
  /** A whole number of 32 bits, for the node's own use. */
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

const PAGE_DEVICES = 64;
const At = {
  dueMs: 0,
  sqn: 8,
  word: 16,
  mmeCode: 20,
  mTmsi: 24,
  tac: 28,
  ksi: 32,
  uplinkCount: 36,
  downlinkCount: 40,
  keys: 44,
} as const;
const RECORD_OCTETS = At.keys + PACKED_KEYS_OCTETS;

/** The records of consecutive devices, with one timer for the earliest of theirs. */
class Page {
  readonly bytes = Buffer.alloc(PAGE_DEVICES * RECORD_OCTETS);
  readonly view = new DataView(this.bytes.buffer, this.bytes.byteOffset);
  /** Undefined for a device that is not in the store. */
  readonly bearers = new Array<Bearers | undefined>(PAGE_DEVICES).fill(undefined);
  count = 0;
  timer: Timer | undefined = undefined;

  constructor(readonly first: number) {}
}

/** Keeps the idle devices of a large network as bytes, which the collector need not visit. */
export class IdleStore {
  private readonly pages: (Page | undefined)[];
  private candidates: number[] = [];

  constructor(
    private readonly clock: Clock,
    devices: number,
    private readonly owner: IdleStoreOwner,
    private readonly unpackedMax = UNPACKED_MAX,
  ) {
    this.pages = new Array<Page | undefined>(Math.ceil(devices / PAGE_DEVICES));
  }

  /** The device may have become idle, in a node that has `unpacked` objects. */
  consider(device: number, unpacked: number): void {
    if (unpacked <= this.unpackedMax) return;
    if (this.candidates.push(device) === 1) this.clock.after(PACK_AFTER_MS, this.packCandidates);
  }

  put(device: number, ue: Registered, { sqn, word, dueMs }: Remainder): void {
    const slot = device % PAGE_DEVICES;
    const page = (this.pages[Math.floor(device / PAGE_DEVICES)] ??= new Page(device - slot));
    const { view, bytes } = page;
    const at = slot * RECORD_OCTETS;
    view.setFloat64(at + At.dueMs, dueMs);
    view.setFloat64(at + At.sqn, sqn);
    view.setUint32(at + At.word, word);
    view.setUint32(at + At.mmeCode, ue.mmeCode);
    view.setUint32(at + At.mTmsi, ue.mTmsi);
    view.setUint32(at + At.tac, ue.tac);
    view.setUint32(at + At.ksi, ue.ksi);
    view.setUint32(at + At.uplinkCount, ue.uplinkCount);
    view.setUint32(at + At.downlinkCount, ue.downlinkCount);
    for (let i = 0; i < PACKED_KEYS_OCTETS; i++) bytes[at + At.keys + i] = ue.keys.charCodeAt(i);
    page.bearers[slot] = ue.bearers;
    page.count++;
    this.wakeBy(page, dueMs);
  }

  /** The `word` of a device that is in the store. */
  wordOf(device: number): number | undefined {
    const page = this.pages[Math.floor(device / PAGE_DEVICES)];
    const slot = device % PAGE_DEVICES;
    return page?.bearers[slot] && page.view.getUint32(slot * RECORD_OCTETS + At.word);
  }

  take(device: number): (Registered & Remainder) | undefined {
    const page = this.pages[Math.floor(device / PAGE_DEVICES)];
    const slot = device % PAGE_DEVICES;
    const bearers = page?.bearers[slot];
    if (page === undefined || bearers === undefined) return undefined;
    page.bearers[slot] = undefined;
    if (--page.count === 0) page.timer?.cancel();
    const { view, bytes } = page;
    const at = slot * RECORD_OCTETS;
    return {
      dueMs: view.getFloat64(at + At.dueMs),
      sqn: view.getFloat64(at + At.sqn),
      word: view.getUint32(at + At.word),
      mmeCode: view.getUint32(at + At.mmeCode),
      mTmsi: view.getUint32(at + At.mTmsi),
      tac: view.getUint32(at + At.tac),
      ksi: view.getUint32(at + At.ksi),
      uplinkCount: view.getUint32(at + At.uplinkCount),
      downlinkCount: view.getUint32(at + At.downlinkCount),
      keys: bytes.toString("latin1", at + At.keys, at + RECORD_OCTETS),
      bearers,
    };
  }

  private wakeBy(page: Page, dueMs: number): void {
    if (dueMs >= (page.timer?.running ? page.timer.dueMs : Infinity)) return;
    page.timer?.cancel();
    page.timer = this.clock.at(dueMs, this.onDue, page);
  }

  private readonly onDue = (page: Page): void => {
    let nextMs = Infinity;
    for (let slot = 0; slot < PAGE_DEVICES; slot++) {
      if (page.bearers[slot] === undefined) continue;
      const dueMs = page.view.getFloat64(slot * RECORD_OCTETS + At.dueMs);
      if (dueMs <= this.clock.nowMs) this.owner.unpack(page.first + slot);
      else nextMs = Math.min(nextMs, dueMs);
    }
    this.wakeBy(page, nextMs);
  };

  private readonly packCandidates = (): void => {
    const { candidates } = this;
    this.candidates = [];
    for (const device of candidates) this.owner.pack(device);
  };
}
