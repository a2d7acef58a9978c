import { identityIndexOf, MME_GROUP, nextPagingOccasionMs } from "../../protocol/identities.js";
import type { STmsi } from "../../protocol/messages/common.js";
import type { RegistrationAccept } from "../../protocol/messages/nas.js";
import { Ciphering, NO_KEY } from "../../protocol/nas-values.js";
import { provisionedKeys } from "../../protocol/security/keys.js";
import { decodeT3412, encodeT3412 } from "../../protocol/timers.js";
import { IdleStore } from "../common/idle-store.js";
import { homeMmeCodeOf, startCellOf } from "../common/provisioning.js";
import type { GroupSettings } from "../settings.js";
import { Cell } from "./cell.js";
import type { SwarmCore } from "./core.js";
import { Device } from "./device.js";
import { detachedLocally, isRegistered, REGISTERED, type EmmState } from "./emm-state.js";
import { Group } from "./group.js";
import { TermsTable, type Terms } from "./terms.js";

/** In the store, for a USIM that has accepted no challenge. */
const NO_SQN = -1;

function hasGuti(ue: Device): ue is Device & { mTmsi: number } {
  return ue.mTmsi !== undefined;
}

/** A swarm's cells, groups and devices. A device takes memory only from its first use. */
export class Population {
  readonly cells = new Map<number, Cell>();
  readonly groups = new Map<GroupSettings, Group>();
  private readonly devices: (Device | undefined)[];
  private unpacked = 0;
  private readonly store: IdleStore;
  /** For paging: by MME code, then by M-TMSI, the devices that an MME has given a GUTI. */
  private readonly named = new Map<number, Map<number, number>>();
  private readonly terms = new TermsTable();
  /** By tracking area, what stormbed's own MME is taken to have granted before the run. */
  private readonly firstTerms = new Map<number, Terms>();
  readonly firstT3412Ms: number;
  private provisioned = false;

  constructor(
    private readonly core: SwarmCore,
    private readonly onT3412: (ue: Device) => void,
  ) {
    const { env, network, subscribers, name } = core;
    for (const cell of network.cells)
      if (cell.swarm === name) this.cells.set(cell.id, new Cell(cell));
    for (const settings of network.groups) this.groups.set(settings, new Group(core, settings));
    this.firstT3412Ms = decodeT3412(encodeT3412(network.mme.t3412Ms));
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

  /** Those of this swarm's devices that start idle. */
  *idleAtStart(): Generator<Device> {
    for (const { settings, firstIndex } of this.groups.values()) {
      for (let offset = 0; settings.start === "idle" && offset < settings.count; offset++) {
        const ue = this.device(firstIndex + offset);
        if (ue !== undefined) yield ue;
      }
    }
  }

  /** Those that have ever been used. */
  *used(): Generator<Device> {
    for (let index = 0; index < this.devices.length; index++) {
      const isPacked = this.store.wordOf(index) !== undefined;
      const ue = isPacked ? this.device(index) : this.devices[index];
      if (ue !== undefined) yield ue;
    }
  }

  /** The cell of one of this swarm's devices, without making it take memory. */
  cellOf(index: number): Cell | undefined {
    if (!this.exists(index)) return undefined;
    const { group, firstIndex } = this.core.subscribers.rangeOf(index);
    const start = startCellOf(this.core.network, group, index - firstIndex);
    return this.devices[index]?.cell ?? this.cells.get(this.store.wordOf(index) ?? start.id);
  }

  /** A device that starts registered has its own number as its first M-TMSI. */
  withIdentity({ mmeCode, mTmsi }: STmsi): Device | undefined {
    const ue = this.device(this.named.get(mmeCode)?.get(mTmsi) ?? mTmsi);
    return ue?.mmeCode === mmeCode && ue.mTmsi === mTmsi ? ue : undefined;
  }

  withImsi(imsi: string): Device | undefined {
    return this.device(this.core.subscribers.indexOf(imsi) ?? -1);
  }

  nextPagingOccasionMs(index: number): number {
    const { subscribers, network, env } = this.core;
    const identity = identityIndexOf(subscribers.imsiOf(index));
    return nextPagingOccasionMs(identity, network.paging.cycleMs, env.clock.nowMs);
  }

  enter(ue: Device, state: EmmState): void {
    const registered = isRegistered(state);
    if (registered !== ue.registered) {
      ue.group.registered += registered ? 1 : -1;
      if (!registered) ue.t3412?.cancel();
    }
    ue.emm = state;
  }

  /** Takes what an accept or a GUTI reallocation grants. What it leaves out stays as it was. */
  grant(ue: Device, accept: RegistrationAccept, takesExtendedServiceRequest: boolean): void {
    const { terms, cell } = ue;
    const { guti, tais = [], t3412, t3412Extended } = accept;
    if (guti !== undefined) this.rename(ue, guti);
    const listed = tais.filter(({ plmn }) => plmn === this.core.plmn).map(({ tac }) => tac);
    const kept = ue.isInRegisteredArea ? terms.tacs : [cell.settings.tac];
    const isTimed = (t3412 ?? t3412Extended) !== undefined;
    ue.terms = this.terms.share({
      plmn: (guti ?? terms).plmn,
      mmeGroup: (guti ?? terms).mmeGroup,
      tacs: listed.length > 0 ? listed : kept,
      t3412Ms: isTimed ? decodeT3412({ t3412: t3412 ?? 0, t3412Extended }) : terms.t3412Ms,
      takesExtendedServiceRequest,
    });
  }

  /** Deregisters the device, and deletes its GUTI and keys. */
  forget(ue: Device): void {
    this.enter(ue, detachedLocally(ue.emm));
    this.unname(ue);
    ue.mTmsi = undefined;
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
    if (ue?.emm !== REGISTERED || ue.activity !== undefined || !hasGuti(ue)) return;
    const area = this.terms.numberOf(ue.terms);
    if (area === undefined || ue.keys === "") return;
    const dueMs = ue.t3412?.running ? ue.t3412.dueMs : Infinity;
    ue.t3412?.cancel();
    this.store.put(index, ue, { sqn: ue.sqn ?? NO_SQN, area, word: ue.cell.settings.id, dueMs });
    this.devices[index] = undefined;
    this.unpacked--;
  }

  private unpack(ue: Device): boolean {
    const record = this.store.take(ue.index);
    if (record === undefined) return false;
    ue.emm = REGISTERED;
    ue.mmeCode = record.mmeCode;
    ue.mTmsi = record.mTmsi;
    ue.terms = this.terms.numbered(record.area) ?? ue.terms;
    ue.ksi = record.ksi;
    ue.keys = record.keys;
    ue.uplinkCount = record.uplinkCount;
    ue.downlinkCount = record.downlinkCount;
    ue.sqn = record.sqn === NO_SQN ? undefined : record.sqn;
    ue.bearers = record.bearers;
    if (record.dueMs < Infinity) ue.t3412 = this.core.env.clock.at(record.dueMs, this.onT3412, ue);
    return true;
  }

  private rename(ue: Device, { mmeCode, mTmsi }: STmsi): void {
    this.unname(ue);
    ue.mmeCode = mmeCode;
    ue.mTmsi = mTmsi;
    const named = this.named.get(mmeCode) ?? new Map<number, number>();
    this.named.set(mmeCode, named.set(mTmsi, ue.index));
  }

  private unname(ue: Device): void {
    const named = this.named.get(ue.mmeCode);
    if (hasGuti(ue) && named?.get(ue.mTmsi) === ue.index) named.delete(ue.mTmsi);
  }

  private firstTermsIn(tac: number): Terms {
    const terms =
      this.firstTerms.get(tac) ??
      this.terms.share({
        plmn: this.core.plmn,
        mmeGroup: MME_GROUP,
        tacs: [tac],
        t3412Ms: this.firstT3412Ms,
        takesExtendedServiceRequest: true,
      });
    this.firstTerms.set(tac, terms);
    return terms;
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
    const ue = new Device(index, group, cell, this.firstTermsIn(cell.settings.tac));
    this.devices[index] = ue;
    this.store.consider(index, ++this.unpacked);
    if (!this.unpack(ue) && this.provisioned && group.settings.start === "idle") {
      ue.emm = REGISTERED;
      ue.mmeCode = homeMmeCodeOf(network, group.settings, index - group.firstIndex);
      ue.mTmsi = index;
      ue.ksi = 0;
      ue.keys = provisionedKeys(subscribers.recordOf(index), Ciphering[network.ciphering]);
    }
    return ue;
  }
}
