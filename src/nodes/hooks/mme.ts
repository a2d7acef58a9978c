import type { AccessCause, OverloadAction } from "../../protocol/access.js";
import type { STmsi } from "../../protocol/messages/common.js";
import type { BackEndName, UeProcedure } from "../settings.js";
import type { PartApi, PartHooks } from "./part.js";

/** How long a scheme may sit on a trigger before the MME pages the device itself. */
export const PLANNING_MS_MAX = 120_000;

/** A message that opens a procedure, as it reaches the MME. */
export interface MmeRequest {
  readonly procedure: UeProcedure;
  /** Whether it carries the NAS low-priority indicator. */
  readonly lowPriority: boolean;
  /** An emergency, access class 11 to 15, a paging response or a detach: 3GPP spares these. */
  readonly exempt: boolean;
  /** Whether a reject can be integrity protected. If not, a UE ignores its back-off time. */
  readonly secured: boolean;
  readonly cause: AccessCause;
  /** Of an attach, or of a PDN or bearer request. */
  readonly apn: string | undefined;
  /** Who it claims to be from; undefined if the MME does not know the identity. */
  readonly device: number | undefined;
  /** The temporary identity that it claims, whether or not the MME knows it. */
  readonly sTmsi: STmsi | null;
  readonly enb: string;
  readonly arrivedMs: number;
}

export type Admission =
  /** Into the queue, unless another scheme objects. Returning nothing means the same. */
  | { readonly action: "accept" }
  /**
   * With EMM cause #22 and T3346 or, for a PDN or bearer request and for an attach with the
   * scope `apn`, ESM cause #26 and T3396. `backoffMs` is rounded to what the timer can carry.
   * A detach cannot be rejected, and is accepted.
   */
  | {
      readonly action: "reject";
      readonly backoffMs?: number;
      readonly scope?: "ue" | "apn";
      readonly extension?: Uint8Array;
    }
  /**
   * Ends the S1 connection for overload, with no NAS answer. A delay-tolerant device then gets an
   * extended wait time from its eNodeB, which binds without security; for any other, the attempt
   * has failed. It counts as a reject, and is one for a request on an open connection.
   */
  | { readonly action: "release" }
  | { readonly action: "drop" }
  /** Served at once, as if by capacity set aside for it. */
  | { readonly action: "bypass" }
  /**
   * Held until the scheme calls `decide`. At most 100,000 are held; one more is dropped. With
   * `asQueued`, the time for which it is held counts as part of its wait in the queue.
   */
  | { readonly action: "defer"; readonly asQueued?: boolean };

/** A reject on its way to a device. */
export interface Rejection {
  readonly backoffMs: number | undefined;
  /** The APN that T3396 binds; undefined for T3346. */
  readonly apn: string | undefined;
}

export interface WorkQueueView {
  /** Messages waiting, without the one being served. */
  readonly length: number;
  readonly lengthMax: number;
  /** How long a message that came now would wait. In a shield's `admit`, the one that has come. */
  readonly waitMs: number;
  /** Units of work finished, and the time that they took, since the MME started. */
  readonly servedUnits: number;
  readonly busyMs: number;
}

/** What an MME knows of its HSS or its gateway. */
export interface BackEndView {
  readonly name: BackEndName;
  /** This MME's requests that have no answer yet, and those answered since it started. */
  readonly waiting: number;
  readonly answered: number;
  /** How long the latest request took, and after how long one is given up. */
  readonly responseMs: number;
  readonly timeoutMs: number;
}

export interface Overload {
  readonly action: OverloadAction;
  /** The share of the named traffic to reject, from 1 to 99. All of it by default. */
  readonly reductionPercent?: number;
}

/** A checked attach or tracking area update, about to be answered. */
export interface Placement {
  readonly device: number;
  /** The code of the MME that holds the UE. */
  readonly mmeCode: number;
  readonly enb: string;
  /** What this scheme's `stamp` added at each site on the way here, the UE's own first. */
  readonly stamps: readonly Uint8Array[];
}

export interface MmeApi extends PartApi {
  readonly queue: WorkQueueView;
  /** Those that the scenario names. A shield sees none. */
  readonly backEnds: readonly BackEndView[];
  /** The eNodeBs with which S1 is set up. */
  readonly enbs: readonly string[];
  /** Settles a request that `admit` deferred. Does nothing for one that is settled or dropped. */
  decide(request: MmeRequest, admission: Admission): void;
  /** To one eNodeB, or by default to all, those that come later too. It replaces the last. */
  startOverload(overload: Overload, enb?: string): void;
  stopOverload(enb?: string): void;

  /** Pages a device in the ordinary way, with T3413 and retries. */
  page(device: number): void;
  /**
   * Extension: one paging record at the occasion of `identityIndex` (0..1023), in one eNodeB's
   * cell or by default in all.
   */
  pageGroup(identityIndex: number, extension: Uint8Array, enb?: string): void;
  /**
   * Counts a device as paged once; a second call only moves the time. Without an answer by then,
   * the MME retries or gives up.
   */
  awaitAnswer(device: number, withinMs: number): void;
  /** Extension: to the scheme's swarm part, in an EMM Information. False if not connected. */
  tell(device: number, payload: Uint8Array): boolean;
  /** A detach by the network. An idle device is paged first. */
  detach(device: number, options?: { readonly reattach?: boolean }): void;

  /** The MME codes that this process hosts: several only in a site tree. */
  readonly codes: readonly number[];
  /** How many UEs are registered under one of `codes`, or by default under any. */
  registered(mmeCode?: number): number;
  /** How many UE-associated S1 connections are open. */
  readonly connections: number;
  /** Whether the device has one of them. */
  isConnected(device: number): boolean;
}

export interface MmeHooks extends PartHooks {
  /** Schemes are asked in the scenario's order, until one does not accept. */
  admit?(request: MmeRequest, extension: Uint8Array | undefined): Admission | undefined;
  /** Some scheme's reject is going out. Returns an extension for this scheme's `chooseBackoff`. */
  onReject?(request: MmeRequest, rejection: Rejection): Uint8Array | undefined;
  /** After a message has joined or left the queue or found it full, or `backEnds` has changed. */
  onQueueChange?(): void;
  onEnbUp?(enb: string): void;
  /** A procedure has succeeded, and the device is still connected. */
  onServed?(device: number, request: MmeRequest): void;
  /**
   * The app server wants an idle device woken, and `pages` pages have gone unanswered so far. True
   * takes this page over: the scheme then calls `page`, or `pageGroup` and `awaitAnswer`, within
   * two minutes.
   */
  planPaging?(device: number, pages: number): boolean;
  /** The app server has sent the last trigger of a burst, for this device. */
  onBatchEnd?(device: number): void;

  /** The code of the MME that is to hold the UE from now on, and to answer this request. */
  place?(placement: Placement): number | undefined;
  /**
   * What this site adds to a request that it passes on. `from` is the link that it came by. Up to
   * four sites do so, and all must fit into one message: keep it under 260 bytes.
   */
  stamp?(from: string): Uint8Array | undefined;
  /** What is to travel with a UE's context to another process. */
  exportState?(device: number): Uint8Array | undefined;
  /** A UE's context has come from another process, and is now held under `mmeCode`. */
  importState?(device: number, state: Uint8Array | undefined, mmeCode: number): void;
  /** This process no longer holds the UE. */
  onContextRemoved?(device: number): void;
}
