import { identityIndexOf, nextPagingOccasionMs, type STmsi } from "../../protocol/identities.js";
import { NO_KEY } from "../../protocol/nas-values.js";
import { provisionedKeys } from "../../protocol/security/keys.js";
import { FIRST_ALLOCATED_TMSI, homeMmeCodeOf, startCellOf } from "../common/provisioning.js";
import type { GroupSettings } from "../settings.js";
import { Cell } from "./cell.js";
import type { SwarmCore } from "./core.js";
import { Device, NO_GUTI } from "./device.js";
import { Group } from "./group.js";

/** A swarm's cells, groups and devices. A device takes memory only from its first use. */
export class Population {
  readonly cells = new Map<number, Cell>();
  readonly groups = new Map<GroupSettings, Group>();
  private readonly devices: (Device | undefined)[];
  /** By MME code, then by M-TMSI, for paging. */
  private readonly named = new Map<number, Map<number, Device>>();
  private provisioned = false;

  constructor(private readonly core: SwarmCore) {
    const { network, subscribers, name } = core;
    for (const cell of network.cells)
      if (cell.swarm === name) this.cells.set(cell.id, new Cell(cell));
    for (const settings of network.groups) this.groups.set(settings, new Group(core, settings));
    this.devices = new Array<Device | undefined>(subscribers.count);
  }

  /** Registers the groups that start idle. A swarm that has restarted does not. */
  provision(): void {
    this.provisioned = true;
    for (const group of this.groups.values()) {
      if (group.settings.start === "idle") group.registered = group.ledger.owned;
    }
  }

  /** Undefined for a device of another swarm. */
  device(index: number): Device | undefined {
    return this.devices[index] ?? this.materialise(index);
  }

  /** The cell of one of this swarm's devices, without making it take memory. */
  cellOf(index: number): Cell | undefined {
    if (!this.exists(index)) return undefined;
    const { group, firstIndex } = this.core.subscribers.rangeOf(index);
    const start = startCellOf(this.core.network, group, index - firstIndex);
    return this.devices[index]?.cell ?? this.cells.get(start.id);
  }

  withIdentity({ mmeCode, mTmsi }: STmsi): Device | undefined {
    const ue =
      mTmsi < FIRST_ALLOCATED_TMSI ? this.device(mTmsi) : this.named.get(mmeCode)?.get(mTmsi);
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
    const named = this.named.get(mmeCode) ?? new Map<number, Device>();
    this.named.set(mmeCode, named.set(mTmsi, ue));
  }

  /** Deregisters the device, and deletes its GUTI and keys. */
  forget(ue: Device): void {
    this.setRegistered(ue, false);
    this.unname(ue);
    ue.mTmsi = NO_GUTI;
    ue.ksi = NO_KEY;
    ue.keys = "";
  }

  private unname(ue: Device): void {
    const named = this.named.get(ue.mmeCode);
    if (named?.get(ue.mTmsi) === ue) named.delete(ue.mTmsi);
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
    if (this.provisioned && group.settings.start === "idle") {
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
