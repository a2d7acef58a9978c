import { identityIndexOf, nextPagingOccasionMs, type STmsi } from "../../protocol/identities.js";
import { NO_KEY } from "../../protocol/nas-values.js";
import { provisionedKeys } from "../../protocol/security/keys.js";
import { IdleStore } from "../common/idle-store.js";
import { FIRST_ALLOCATED_TMSI, homeMmeCodeOf, startCellOf } from "../common/provisioning.js";
import type { GroupSettings } from "../settings.js";
import { Cell } from "./cell.js";
import type { SwarmCore } from "./core.js";
import { Device, NO_GUTI } from "./device.js";
import { Group } from "./group.js";

/** In the store, for a USIM that has accepted no challenge. */
const NO_SQN = -1;

/** A swarm's cells, groups and devices. A device takes memory only from its first use. */
export class Population {
  readonly cells = new Map<number, Cell>();
  readonly groups = new Map<GroupSettings, Group>();
  private readonly devices: (Device | undefined)[];
  private unpacked = 0;
  private readonly store: IdleStore;
  /** By MME code, then by M-TMSI, for paging. */
  private readonly named = new Map<number, Map<number, number>>();
  private provisioned = false;

  constructor(
    private readonly core: SwarmCore,
    private readonly onT3412: (ue: Device) => void,
  ) {
    const { env, network, subscribers, name } = core;
    for (const cell of network.cells)
      if (cell.swarm === name) this.cells.set(cell.id, new Cell(cell));
    for (const settings of network.groups) this.groups.set(settings, new Group(core, settings));
    this.devices = new Array<Device | undefined>(subscribers.count);
    const owner = {
      pack: (index: number) => this.pack(index),
      unpack: (index: number) => this.device(index),
    };
    this.store = new IdleStore(env.clock, subscribers.count, owner, network.unpackedMax);
  }

  /** Registers the groups that start idle. A swarm that has restarted does not. */
  provision(): void {
    this.provisioned = true;
    for (const group of this.groups.values()) {
      if (group.settings.start === "idle") group.registered = group.ledger.owned;
    }
  }

  /** Undefined for a device of another swarm. An idle one may be another object the next time. */
  device(index: number): Device | undefined {
    return this.devices[index] ?? this.materialise(index);
  }

  /** The cell of one of this swarm's devices, without making it take memory. */
  cellOf(index: number): Cell | undefined {
    if (!this.exists(index)) return undefined;
    const { group, firstIndex } = this.core.subscribers.rangeOf(index);
    const start = startCellOf(this.core.network, group, index - firstIndex);
    return this.devices[index]?.cell ?? this.cells.get(this.store.wordOf(index) ?? start.id);
  }

  withIdentity({ mmeCode, mTmsi }: STmsi): Device | undefined {
    const index = mTmsi < FIRST_ALLOCATED_TMSI ? mTmsi : this.named.get(mmeCode)?.get(mTmsi);
    const ue = index === undefined ? undefined : this.device(index);
    return ue?.mmeCode === mmeCode && ue.mTmsi === mTmsi ? ue : undefined;
  }

  nextPagingOccasionMs(index: number): number {
    const { subscribers, network, env } = this.core;
    const identity = identityIndexOf(subscribers.imsiOf(index));
    return nextPagingOccasionMs(identity, network.paging.cycleMs, env.clock.nowMs);
  }

  setRegistered(ue: Device, registered: boolean): void {
    if (ue.registered === registered) return;
    ue.registered = registered;
    ue.group.registered += registered ? 1 : -1;
    if (!registered) ue.t3412?.cancel();
  }

  setGuti(ue: Device, { mmeCode, mTmsi }: STmsi): void {
    this.unname(ue);
    ue.mmeCode = mmeCode;
    ue.mTmsi = mTmsi;
    if (mTmsi < FIRST_ALLOCATED_TMSI) return;
    const named = this.named.get(mmeCode) ?? new Map<number, number>();
    this.named.set(mmeCode, named.set(mTmsi, ue.index));
  }

  /** Deregisters the device, and deletes its GUTI and keys. */
  forget(ue: Device): void {
    this.setRegistered(ue, false);
    this.unname(ue);
    ue.mTmsi = NO_GUTI;
    ue.ksi = NO_KEY;
    ue.keys = "";
  }

  /** The device has nothing left to do, and nothing holds it back. */
  rest(ue: Device): void {
    ue.activity = undefined;
    this.store.consider(ue.index, this.unpacked);
  }

  private pack(index: number): void {
    const ue = this.devices[index];
    if (!ue?.registered || ue.activity !== undefined || ue.mTmsi === NO_GUTI || ue.keys === "")
      return;
    const dueMs = ue.t3412?.running ? ue.t3412.dueMs : Infinity;
    ue.t3412?.cancel();
    this.store.put(index, ue, { sqn: ue.sqn ?? NO_SQN, word: ue.cell.settings.id, dueMs });
    this.devices[index] = undefined;
    this.unpacked--;
  }

  private unpack(ue: Device): boolean {
    const record = this.store.take(ue.index);
    if (record === undefined) return false;
    ue.registered = true;
    ue.mmeCode = record.mmeCode;
    ue.mTmsi = record.mTmsi;
    ue.tac = record.tac;
    ue.ksi = record.ksi;
    ue.keys = record.keys;
    ue.uplinkCount = record.uplinkCount;
    ue.downlinkCount = record.downlinkCount;
    ue.sqn = record.sqn === NO_SQN ? undefined : record.sqn;
    ue.bearers = record.bearers;
    if (record.dueMs < Infinity) ue.t3412 = this.core.env.clock.at(record.dueMs, this.onT3412, ue);
    return true;
  }

  private unname(ue: Device): void {
    const named = this.named.get(ue.mmeCode);
    if (named?.get(ue.mTmsi) === ue.index) named.delete(ue.mTmsi);
  }

  private exists(index: number): boolean {
    return Number.isInteger(index) && index >= 0 && index < this.devices.length;
  }

  private materialise(index: number): Device | undefined {
    const cell = this.cellOf(index);
    if (cell === undefined) return undefined;
    const { network, subscribers } = this.core;
    const group = this.groups.get(subscribers.groupOf(index));
    if (group === undefined) return undefined;
    const ue = new Device(index, group, cell);
    this.devices[index] = ue;
    this.store.consider(index, ++this.unpacked);
    if (!this.unpack(ue) && this.provisioned && group.settings.start === "idle") {
      ue.registered = true;
      ue.mmeCode = homeMmeCodeOf(network, group.settings, index - group.firstIndex);
      ue.mTmsi = index;
      ue.tac = cell.settings.tac;
      ue.ksi = 0;
      ue.keys = provisionedKeys(subscribers.recordOf(index));
    }
    return ue;
  }
}
