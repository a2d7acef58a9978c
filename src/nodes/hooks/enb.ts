import type { AccessCause } from "../../protocol/access.js";
import type { CellSettings } from "../settings.js";
import type { Overload } from "./mme.js";
import type { PartApi, PartHooks } from "./part.js";

/** Only the values that SIB2 can carry are accepted. */
export interface Barring {
  /** The share that passes: 0 to 0.3 by 0.05, 0.4 to 0.7 by 0.1, or 0.75 to 0.95 by 0.05. */
  readonly factor: number;
  /** 4, 8, 16 and so on to 512. */
  readonly timeS: number;
  /** Bars access classes 11 to 15 too. Needs a factor of 0. */
  readonly highPriority?: boolean;
}

export interface AccessBarring {
  /** Attach, tracking area update and detach. */
  readonly signalling?: Barring;
  /** Service requests. */
  readonly data?: Barring;
  readonly emergency?: boolean;
}

export interface ExtendedBarring {
  /** The access classes, from 0 to 9, whose low-priority devices are barred. */
  readonly classes: readonly number[];
  /** a (the default): all of them. b: those that roam. c: those outside their preferred PLMN. */
  readonly category?: "a" | "b" | "c";
}

/** Extension: the chance that a device sends its preamble in a slot. Both are 1 by default. */
export interface FineBarring {
  readonly low?: number;
  readonly normal?: number;
}

/** What the eNodeB saw in one random access slot. */
export interface SlotReport {
  readonly slot: number;
  /** Preambles that nobody chose, that exactly one UE chose, and that several did. */
  readonly idle: number;
  readonly single: number;
  readonly collided: number;
  readonly granted: number;
  /** The `low` of fine barring that was on the air. It lags behind what a scheme last set. */
  readonly lowChance: number;
}

export interface ConnectionRequest {
  readonly cause: AccessCause;
  /** The MME that the request would go to. */
  readonly mme: string;
}

/** Whole seconds. The extended wait binds only delay-tolerant access, and runs as T3346. */
export interface Wait {
  /** From 1 to 16. */
  readonly waitS: number;
  /** From 1 to 1800. */
  readonly extendedWaitS?: number;
  readonly extension?: Uint8Array;
}

export interface EnbApi extends PartApi {
  readonly cell: CellSettings;
  /** The MMEs with which S1 is set up. */
  readonly mmes: readonly string[];
  /** SIB2, in force from the next modification period. Nothing lifts it. */
  setBarring(barring?: AccessBarring): void;
  /** SIB14, in force at once. */
  setExtendedBarring(barring?: ExtendedBarring): void;
  setFineBarring(barring?: FineBarring): void;
  /** Extension: keeps a payload in the system information, for the scheme's swarm part. */
  broadcast(payload?: Uint8Array): void;
}

export interface EnbHooks extends PartHooks {
  /** Not called for a slot in which nobody sent, nor with the ideal radio. */
  onSlot?(slot: SlotReport): void;
  /** Asked about each RRC connection request that Overload Start lets pass. A wait rejects it. */
  admit?(request: ConnectionRequest, extension: Uint8Array | undefined): Wait | undefined;
  /** For a request that Overload Start rejects, or that an MME releases. By default 1 to 4 s. */
  chooseWait?(request: ConnectionRequest): Wait | undefined;
  /** An MME's Overload Start has come or changed, or has ended. */
  onOverload?(mme: string, overload: Overload | undefined): void;
  onMmeDown?(mme: string): void;
  /** This scheme's group page is going out now. Returns the payload that the devices get. */
  onPageSent?(extension: Uint8Array, mme: string): Uint8Array | undefined;
  onPageDropped?(extension: Uint8Array, mme: string): void;
}
