import type { PartApi } from "../api.js";
import type { pb } from "../payloads.js";
import { baseIdOf, readAddress, startsWithId } from "./address.js";
import type { Options } from "./options.js";

/** The group IDs that a swarm's devices hold. Those that they start with take no memory. */
export class HeldIds {
  private readonly told = new Map<number, pb.GroupIdNotice>();
  /** By issuer, then by ID. */
  private readonly holders = new Map<number, Map<number, number>>();

  constructor(
    private readonly swarm: PartApi,
    private readonly chosen: Options,
  ) {}

  /** The new ID replaces the device's last. */
  store(device: number, notice: pb.GroupIdNotice): void {
    const last = this.told.get(device);
    if (last !== undefined) this.holders.get(last.issuer)?.delete(last.id);
    this.told.set(device, notice);
    const holders = this.holders.get(notice.issuer) ?? new Map<number, number>();
    this.holders.set(notice.issuer, holders.set(notice.id, device));
  }

  /** The devices that take a page to mean them, whichever cell or swarm they are in. */
  *named({ issuer, serial }: pb.GroupChunk, address: pb.GroupAddress): Generator<number> {
    const { network, devices } = this.swarm;
    const span = readAddress(network, address);
    if (span === undefined) return;
    const holders = this.holders.get(issuer);
    const baseId = baseIdOf(network, span.group);
    const firstDevice = devices.firstIndexOf(span.group);
    const startedWith = startsWithId(network, this.chosen, span.group, issuer);
    for (let member = span.first; member < span.end; member++) {
      const holder = holders?.get(baseId + member);
      if (holder !== undefined) {
        if (serial >= (this.told.get(holder)?.fromSerial ?? 0)) yield holder;
      } else if (startedWith(member) && !this.told.has(firstDevice + member)) {
        yield firstDevice + member;
      }
    }
  }
}
