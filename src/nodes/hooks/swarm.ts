import type { Priority, UeProcedure } from "../settings.js";
import type { PartApi, PartHooks } from "./part.js";

/** A request of the scenario's traffic. It is the same object from its due time to its end. */
export interface DeviceRequest {
  readonly device: number;
  readonly procedure: UeProcedure;
  readonly priority: Priority;
  readonly dueMs: number;
  /** When it fails if it has not succeeded; Infinity for never. */
  readonly deadlineMs: number;
}

/** One try of a device to reach the MME. */
export interface DeviceAccess {
  readonly device: number;
  readonly cell: number;
  /** What it sends first: a detached device attaches, whatever it was asked to do. */
  readonly procedure: UeProcedure;
  readonly priority: Priority;
  readonly paged: boolean;
  /** Undefined when the device acts on its own: a paging response, or a periodic update. */
  readonly request: DeviceRequest | undefined;
}

export interface CongestionReject {
  readonly access: DeviceAccess;
  /** An RRC reject or release, EMM cause #22 or ESM cause #26. */
  readonly layer: "rrc" | "emm" | "esm";
  /** The APN that an `esm` back-off binds. */
  readonly apn: string | undefined;
  /** The wait that the standard would have the device keep; undefined if it was given none. */
  readonly waitMs: number | undefined;
}

export interface SwarmApi extends PartApi {
  /** The ids of the cells that this swarm's devices are in. */
  readonly cells: readonly number[];
  /** Undefined for a device of another swarm. */
  cellOf(device: number): number | undefined;
  /** When the device next listens for paging, and so learns of new system information. */
  nextPagingOccasionMs(device: number): number;
  /** The device acts as if it had been paged. False if it is detached or already connected. */
  wake(device: number): boolean;
  /** Ends the device's T3346, or with an APN its T3396, no later than `untilMs`. */
  shortenBackoff(device: number, untilMs: number, apn?: string): void;
  /** An idealisation: how many devices of this priority wait to send a preamble. */
  backlog(cell: number, priority: "low" | "normal"): number;
}

export interface SwarmHooks extends PartHooks {
  /** What the scheme's eNodeB part broadcasts has changed. */
  onBroadcast?(cell: number, payload: Uint8Array | undefined): void;
  onGroupPage?(cell: number, payload: Uint8Array): void;
  /** What the scheme's MME part told the device. */
  onNotice?(device: number, payload: Uint8Array): void;
  /** Extensions for the RRC connection request, and for the NAS request that follows it. */
  connectionExtension?(access: DeviceAccess): Uint8Array | undefined;
  requestExtension?(access: DeviceAccess): Uint8Array | undefined;
  /** A wait returned here replaces the standard's timers and its attempt counter. */
  chooseBackoff?(
    reject: CongestionReject,
    extension: Uint8Array | undefined,
  ): { readonly waitMs: number } | "give-up" | undefined;
  /** A device has got its grant, or has run out of preambles. */
  onRandomAccess?(access: DeviceAccess, granted: boolean, preambles: number): void;
  onRequestEnd?(request: DeviceRequest, succeeded: boolean): void;
  /** Return "update" to make the device send a tracking area update from its new cell. */
  onCellChange?(device: number, cell: number): "update" | undefined;
}
