import type { Timer } from "../../kernel/clock.js";
import { firstPdn, type Bearers } from "../../protocol/bearers.js";
import type { STmsi } from "../../protocol/messages/common.js";
import { Ciphering } from "../../protocol/nas-values.js";
import { provisionedKeys, type PackedKeys } from "../../protocol/security/keys.js";
import type { SecurityContext } from "../../protocol/security/nas-security.js";
import { decodeT3412, encodeT3412, REACHABLE_MARGIN_MS } from "../../protocol/timers.js";
import { IdTable } from "../common/id-table.js";
import { IdleStore } from "../common/idle-store.js";
import { FIRST_ALLOCATED_TMSI, homeMmeCodeOf, startCellOf } from "../common/provisioning.js";
import { mmeMetrics } from "../metrics.js";
import type { Connection } from "./connections.js";
import type { MmeCore } from "./core.js";

const M_TMSIS = 2 ** 30 - FIRST_ALLOCATED_TMSI;

/** What an MME keeps for a registered UE, connected or not. */
export class UeContext implements SecurityContext {
  ksi: number;
  keys: PackedKeys;
  uplinkCount: number;
  downlinkCount: number;
  /** False until the UE has acknowledged its GUTI. Until then it ends with its connection. */
  confirmed = false;
  connection: Connection | undefined = undefined;
  /** When the mobile reachable timer started, in whole seconds to keep the context small. */
  idleSinceS = 0;
  implicitDetach: Timer | undefined = undefined;

  constructor(
    readonly device: number,
    readonly mTmsi: number,
    public mmeCode: number,
    security: SecurityContext,
    /** Of the authentication that made the keys. With `uplinkCount`, it orders a UE's contexts. */
    readonly sqn: number,
    public tac: number,
    public bearers: Bearers,
  ) {
    this.ksi = security.ksi;
    this.keys = security.keys;
    this.uplinkCount = security.uplinkCount;
    this.downlinkCount = security.downlinkCount;
  }
}

type Registration = Pick<UeContext, "device" | "mmeCode" | "sqn" | "tac" | "bearers">;

/** One context for each subscriber at most. Those that start registered are made on first use. */
export class UeTable {
  /** Without those that are in the store. */
  private readonly byDevice = new Map<number, UeContext>();
  private readonly byTmsi: IdTable<number>;
  private readonly store: IdleStore;
  private readonly loads = new Map<number, number>();
  private readonly firstPdns = new Map<string, Bearers>();
  private unconfirmed = 0;
  /** 1 for each device that starts registered here and has no context yet. */
  private provisioned = new Uint8Array(0);
  private readonly reachableMs: number;

  constructor(private readonly core: MmeCore) {
    const { env, network, site, subscribers } = core;
    const owner = {
      pack: (device: number) => this.pack(device),
      unpack: (device: number) => this.unpack(device),
    };
    this.store = new IdleStore(env.clock, subscribers.count, owner, network.unpackedMax);
    const startAt = env.random.stream("m-tmsi").next();
    this.byTmsi = new IdTable(FIRST_ALLOCATED_TMSI, network.idSpace ?? M_TMSIS, startAt);
    this.reachableMs = decodeT3412(encodeT3412(network.mme.t3412Ms)) + REACHABLE_MARGIN_MS;
    for (const code of site.codes) this.loads.set(code, 0);
    for (const apn of network.mme.apns) this.firstPdns.set(apn, firstPdn(apn));
    env.instruments.gauge(mmeMetrics.contexts, () => this.count());
    env.instruments.gauge(mmeMetrics.registered, () => this.count() - this.unconfirmed);
  }

  provision(): void {
    const { network, subscribers, env } = this.core;
    this.provisioned = new Uint8Array(subscribers.count);
    for (const group of network.groups.filter(({ start }) => start === "idle")) {
      const first = subscribers.firstIndexOf(group);
      for (let offset = 0; offset < group.count; offset++) {
        const code = homeMmeCodeOf(network, group, offset);
        if (!this.hosts(code)) continue;
        this.provisioned[first + offset] = 1;
        this.changeLoad(code, 1);
      }
    }
    if (this.reachableMs === Infinity || this.count() === 0) return;
    env.clock.at(2 * this.reachableMs, () => {
      for (let at = this.provisioned.indexOf(1); at >= 0; at = this.provisioned.indexOf(1, at)) {
        this.remove(this.materialise(at));
      }
    });
  }

  hosts(mmeCode: number): boolean {
    return this.loads.has(mmeCode);
  }

  count(mmeCode?: number): number {
    if (mmeCode !== undefined) return this.loads.get(mmeCode) ?? 0;
    let count = 0;
    for (const load of this.loads.values()) count += load;
    return count;
  }

  /** Undefined for an APN that is not served. */
  bearersFor(apn: string): Bearers | undefined {
    return this.firstPdns.get(apn);
  }

  /** An idle UE's context may be another object the next time. */
  ofDevice(device: number | undefined): UeContext | undefined {
    if (device === undefined) return undefined;
    if (this.provisioned[device] === 1) return this.materialise(device);
    return this.byDevice.get(device) ?? this.unpack(device);
  }

  withIdentity(sTmsi: STmsi | null): UeContext | undefined {
    if (sTmsi === null || !this.hosts(sTmsi.mmeCode)) return undefined;
    const { mTmsi } = sTmsi;
    const ue = this.ofDevice(mTmsi < FIRST_ALLOCATED_TMSI ? mTmsi : this.byTmsi.get(mTmsi));
    return ue?.mTmsi === mTmsi ? ue : undefined;
  }

  holds(ue: UeContext): boolean {
    return this.byDevice.get(ue.device) === ue;
  }

  /** The subscriber must have no context here. Undefined when every M-TMSI is taken. */
  add(registration: Registration, security: SecurityContext): UeContext | undefined {
    const mTmsi = this.byTmsi.nextFree();
    if (mTmsi === undefined) return undefined;
    const { device, mmeCode, sqn, tac, bearers } = registration;
    const ue = new UeContext(device, mTmsi, mmeCode, security, sqn, tac, bearers);
    this.byTmsi.set(mTmsi, device);
    this.byDevice.set(device, ue);
    this.changeLoad(mmeCode, 1);
    this.unconfirmed++;
    return ue;
  }

  confirm(ue: UeContext): void {
    if (!ue.confirmed) this.unconfirmed--;
    ue.confirmed = true;
  }

  /** To another MME code of this process. */
  move(ue: UeContext, mmeCode: number): void {
    this.changeLoad(ue.mmeCode, -1);
    this.changeLoad(mmeCode, 1);
    ue.mmeCode = mmeCode;
  }

  remove(ue: UeContext): void {
    if (!this.holds(ue)) return;
    this.confirm(ue);
    ue.implicitDetach?.cancel();
    this.byDevice.delete(ue.device);
    this.byTmsi.delete(ue.mTmsi);
    this.changeLoad(ue.mmeCode, -1);
    for (const { hooks } of this.core.parts.all) hooks.onContextRemoved?.(ue.device);
  }

  /** Restarts the mobile reachable timer, after any back-off that the UE was given. */
  heardFrom(ue: UeContext, backoffMs = 0): void {
    const silentMs = Number.isFinite(backoffMs) ? backoffMs : 0;
    const idleSinceS = Math.ceil((this.core.env.clock.nowMs + silentMs) / 1_000);
    ue.idleSinceS = Math.max(ue.idleSinceS, idleSinceS);
    if (ue.implicitDetach?.running !== true) this.watch(ue);
    this.store.consider(ue.device, this.byDevice.size);
  }

  isReachable(ue: UeContext): boolean {
    return this.core.env.clock.nowMs < ue.idleSinceS * 1_000 + this.reachableMs;
  }

  /** The timer is not moved at every request: when it fires early, it is set again. */
  private readonly watch = (ue: UeContext): void => {
    if (this.reachableMs === Infinity || ue.connection !== undefined || !this.holds(ue)) return;
    const { clock } = this.core.env;
    const detachMs = ue.idleSinceS * 1_000 + 2 * this.reachableMs;
    if (clock.nowMs >= detachMs) this.remove(ue);
    else ue.implicitDetach = clock.at(detachMs, this.watch, ue);
  };

  private materialise(device: number): UeContext {
    const { network, subscribers } = this.core;
    const { group, firstIndex } = subscribers.rangeOf(device);
    const offset = device - firstIndex;
    const keys = provisionedKeys(subscribers.recordOf(device), Ciphering[network.ciphering]);
    const security = { ksi: 0, keys, uplinkCount: 0, downlinkCount: 0 };
    const code = homeMmeCodeOf(network, group, offset);
    const { tac } = startCellOf(network, group, offset);
    const bearers = this.bearersFor(group.apn) ?? firstPdn(group.apn);
    const ue = new UeContext(device, device, code, security, 0, tac, bearers);
    this.provisioned[device] = 0;
    return this.keepIdle(ue);
  }

  private keepIdle(ue: UeContext): UeContext {
    ue.confirmed = true;
    this.byDevice.set(ue.device, ue);
    this.store.consider(ue.device, this.byDevice.size);
    this.watch(ue);
    return ue;
  }

  private pack(device: number): void {
    const ue = this.byDevice.get(device);
    if (!ue?.confirmed || ue.connection !== undefined) return;
    const dueMs = ue.idleSinceS * 1_000 + 2 * this.reachableMs;
    ue.implicitDetach?.cancel();
    this.store.put(device, ue, { sqn: ue.sqn, area: ue.tac, word: ue.idleSinceS, dueMs });
    this.byDevice.delete(device);
  }

  private unpack(device: number): UeContext | undefined {
    const record = this.store.take(device);
    if (record === undefined) return undefined;
    const { mTmsi, mmeCode, sqn, area: tac, bearers } = record;
    const ue = new UeContext(device, mTmsi, mmeCode, record, sqn, tac, bearers);
    ue.idleSinceS = record.word;
    return this.holds(this.keepIdle(ue)) ? ue : undefined;
  }

  private changeLoad(mmeCode: number, by: number): void {
    this.loads.set(mmeCode, this.count(mmeCode) + by);
  }
}
