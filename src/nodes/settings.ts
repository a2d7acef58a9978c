import type { Plmn } from "../protocol/identities.js";
import type { WireName } from "../protocol/messages/wire.js";
import type { CipheringName } from "../protocol/nas-values.js";
import type { SubscriberRecord } from "../protocol/subscribers.js";

export const PRIORITIES = ["low", "normal", "high", "emergency"] as const;
export type Priority = (typeof PRIORITIES)[number];

/** What `queue: unlimited` stands for: even such a queue has a bound. */
export const UNLIMITED_QUEUE_LENGTH = 10_000_000;

/** The procedures that a device starts itself. */
export const UE_PROCEDURES = [
  "attach",
  "service-request",
  "tau",
  "detach",
  "pdn-connect",
  "pdn-disconnect",
  "bearer-request",
] as const;
export type UeProcedure = (typeof UE_PROCEDURES)[number];

export const PROCEDURES = [...UE_PROCEDURES, "trigger"] as const;
export type Procedure = (typeof PROCEDURES)[number];

/** A PDN or bearer request, which comes on a connection that another request has opened. */
export function isSessionRequest({ procedure }: { readonly procedure: UeProcedure }): boolean {
  return procedure.startsWith("pdn-") || procedure === "bearer-request";
}

/** Emergencies and access classes 11 to 15, which no NAS back-off binds. */
export function isUrgent(priority: Priority): boolean {
  return priority === "high" || priority === "emergency";
}

export const APP_SERVER = "app-server-1";
export const CONTROL_NODE = "control-1";

/** The servers behind the MMEs. Each has a node only where the scenario names it. */
export const BACK_ENDS = ["hss", "gateway"] as const;
export type BackEndName = (typeof BACK_ENDS)[number];
export const BACK_END_NODES = { hss: "hss-1", gateway: "gateway-1" } as const;

/** What holds a standard device back: T3346 and T3396, RRC wait times, and barring. */
export const RESTRAINTS = ["backoff", "wait", "barring"] as const;
export type Restraint = (typeof RESTRAINTS)[number];

export interface RadioSettings {
  readonly model: "contention" | "ideal";
  readonly slotMs: number;
  readonly preambles: number;
  /** In place of `preambles`, for each cell in turn. */
  readonly preamblesByCell?: readonly number[];
  /** Of the UEs that chose one preamble, one wins (`capture`) or none does. */
  readonly collision: "capture" | "all-fail";
  /** Infinity for no limit. */
  readonly grantsPerSlot: number;
  /** A UE with no grant waits for `responseWindowMs`, and then up to this long. */
  readonly backoffMs: number;
  /** From a slot until its UEs act on the answer. */
  readonly responseWindowMs: number;
  /** Preambles that a UE sends before it gives up; Infinity for no limit. */
  readonly transmissionsMax: number;
  /** With `ramping`, a UE's i-th preamble is heard with probability 1 - e^-i. */
  readonly detection: "perfect" | "ramping";
  /** SIB2 changes take effect at multiples of this; 0 for at once. */
  readonly modificationPeriodMs: number;
}

export function preamblesIn(radio: RadioSettings, cell: number): number {
  return radio.preamblesByCell?.[cell - 1] ?? radio.preambles;
}

export interface PagingSettings {
  /** The DRX cycle, a multiple of 10 ms. Each 10 ms frame is one paging occasion. */
  readonly cycleMs: number;
  readonly recordsPerOccasion: number;
  /** Occasions that a record may miss at the eNodeB before it is dropped. */
  readonly occasionsMax: number;
  readonly t3413Ms: number;
  /** How often the MME pages again when T3413 expires. */
  readonly retries: number;
}

export interface CellSettings {
  /** From 1, in the order of `NetworkSettings.cells`. */
  readonly id: number;
  readonly enb: string;
  readonly swarm: string;
  readonly tac: number;
  readonly neighbours: readonly number[];
  /** The MME nodes that the eNodeB sets S1 up with. In a site tree, its own site alone. */
  readonly mmes: readonly string[];
  /** The cell's devices that start registered are dealt out over these MME codes. */
  readonly homeMmeCodes: readonly number[];
}

export const SCTP_ROUTES = ["kernel", "raw", "udp"] as const;

/** Where an MME that is not stormbed's listens, and how to reach it. */
export interface MmeAddress {
  /** A name or an address. */
  readonly host: string;
  readonly port: number;
  /** `auto` tries the routes in the order of `SCTP_ROUTES`. */
  readonly route: (typeof SCTP_ROUTES)[number] | "auto";
  /** Its host's port for SCTP over UDP. */
  readonly udpPort: number;
}

/** One MME process. */
export interface MmeSite {
  readonly name: string;
  /** The MME codes (0..255) that it hosts, unique in the network; several only in a site tree. */
  readonly codes: readonly number[];
  /** 0..255. */
  readonly relativeCapacity: number;
  /** A `pool` member has a link to every other MME; the others, to their parent and children. */
  readonly tier: "pool" | "enb" | "sgw" | "pgw";
  readonly parent?: string;
  /** Makes it external: no node is run for it, and its codes and capacity are its own to say. */
  readonly address?: MmeAddress;
  /** The node between it and the eNodeBs, in which the schemes' MME parts then run. */
  readonly shield?: string;
  /** The scenario's one-way delay to the parent or, for the tier `enb`, also from the UEs. */
  readonly delaysMs?: { readonly toParent: number; readonly fromUes: number };
}

/** What a message takes of the MME's capacity. One that costs 0 skips the queue. */
export interface MessageCosts extends Readonly<Record<UeProcedure, number>> {
  /** Any later message of a procedure. */
  readonly followUp: number;
  /** A scheme's reject on arrival. */
  readonly reject: number;
}

export interface QueueSettings {
  /** Units of work a second for each process; Infinity for unlimited. */
  readonly capacityPerSecond: number;
  readonly queueLengthMax: number;
  /** First come, first served by default. */
  readonly order?: "fifo" | "priority";
  /** What has waited this long is dropped. */
  readonly staleAfterMs?: number;
}

/** Each request is one unit of work. */
export interface BackEndSettings extends QueueSettings {
  /** Added to each answer, without taking capacity. */
  readonly delayMs: number;
  /** How long an MME waits for the answer. */
  readonly timeoutMs: number;
}

export interface MmeSettings extends QueueSettings {
  readonly costs: MessageCosts;
  /** False for an MME that sends each NAS message once, and then waits. */
  readonly retransmits?: boolean;
  /** The periodic TAU timer; Infinity for none. */
  readonly t3412Ms: number;
  /** The access point names that it serves. */
  readonly apns: readonly string[];
}

/** The NAS timers that a group may have its own values of. */
export interface DeviceTimers extends Readonly<
  Record<"T3402" | "T3410" | "T3411" | "T3417", number>
> {
  /** Each run of a timer is longer or shorter by up to this share. */
  readonly jitter: number;
}

export interface GroupSettings {
  readonly name: string;
  readonly count: number;
  readonly priority: Priority;
  readonly start: "idle" | "detached";
  /** IMSIs count up from here, with keys derived from them, unless `subscribers` lists them. */
  readonly firstImsi: string;
  readonly subscribers?: readonly SubscriberRecord[];
  /** Device i starts in `cells[i % cells.length]`. */
  readonly cells: readonly number[];
  /** The APN of the default bearer. */
  readonly apn: string;
  /** Further attempts after a failure. Without it: 4 for an attach or TAU, none otherwise. */
  readonly retries?: number;
  /** Infinity for none. */
  readonly deadlineMs: number;
  /** A success that takes longer is counted as late; Infinity for never. */
  readonly lateAfterMs: number;
  readonly holdMs: number;
  readonly trustPlainBackoff: boolean;
  /** In place of the radio's. */
  readonly transmissionsMax?: number;
  /** Decides which EAB categories bind the group's low-priority devices. */
  readonly roaming: "home" | "preferred" | "other";
  /** Each device walks to a random neighbour cell this often. Needs a single swarm. */
  readonly moveEveryMs?: number;
  /** In place of the standard's. */
  readonly timers?: DeviceTimers;
  readonly ignores?: readonly Restraint[];
  /** With no accept or reject for this long, a device forgets all and attaches again. */
  readonly rebootAfterMs?: number;
  /** False for SIMs that the HSS does not know. */
  readonly provisioned?: boolean;
}

/** What every node is provisioned with. It says nothing of the load that is to come. */
export interface NetworkSettings {
  readonly plmn: Plmn;
  /** How S1AP and NAS are encoded. `3gpp` has no room for a scheme's own fields in them. */
  readonly wire: WireName;
  /** The cipher that devices offer. */
  readonly ciphering: CipheringName;
  /** Devices keep the APN out of their Attach Request, as the standard has it, until asked. */
  readonly withholdsApn?: boolean;
  readonly radio: RadioSettings;
  readonly paging: PagingSettings;
  readonly cells: readonly CellSettings[];
  /** A parent comes before its children. */
  readonly mmes: readonly MmeSite[];
  readonly mme: MmeSettings;
  /** Without these, each MME does their work itself, at once and for free. */
  readonly hss?: BackEndSettings;
  readonly gateway?: BackEndSettings;
  readonly groups: readonly GroupSettings[];
  /** How often devices update their tracking area, where the run has such a rhythm. */
  readonly updatePeriodMs?: number;
  /** How many values each kind of id takes before it wraps. Tests shrink it. */
  readonly idSpace?: number;
  /** For tests: from how many devices a node packs the idle ones. */
  readonly unpackedMax?: number;
}

/** The MMEs of one network are either all stormbed's own or all external. */
export function hasExternalMme({ mmes }: Pick<NetworkSettings, "mmes">): boolean {
  return mmes[0]?.address !== undefined;
}

export function hasShield({ mmes }: Pick<NetworkSettings, "mmes">): boolean {
  return mmes[0]?.shield !== undefined;
}

/** The capacity that a node has while no fault changes it. */
export function capacityOf(network: NetworkSettings, node: string): number {
  const backEnd = BACK_ENDS.find((name) => BACK_END_NODES[name] === node);
  return ((backEnd && network[backEnd]) ?? network.mme).capacityPerSecond;
}

/** From `fromMs`, and before `toMs`, which may be Infinity. */
export interface TimeWindow {
  readonly fromMs: number;
  readonly toMs: number;
}

export interface Arrival {
  readonly dueMs: number;
  readonly procedure: Procedure;
  /** An index into the group. */
  readonly device: number;
  /** If `device` is busy, any free device of the group will do. Otherwise it is skipped. */
  readonly orAnyFree: boolean;
  /** Ends a burst in which every device falls due once. */
  readonly lastOfBatch?: boolean;
  /** In place of the group's: `normal` on a low-priority device is a dual-priority override. */
  readonly priority?: Priority;
  /** For the PDN and bearer procedures; the group's by default. */
  readonly apn?: string;
}

export interface TrafficSource {
  readonly group: string;
  /**
   * In order of time, and the same on every call and in every process. Each swarm takes the
   * arrivals of its own devices, and the app server the triggers.
   */
  arrivals(): Iterator<Arrival>;
}
