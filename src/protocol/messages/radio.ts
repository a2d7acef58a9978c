// The radio interface, after TS 36.331 and TS 36.321. There is no physical layer: `rnti` names one
// access attempt and the connection that follows it.
import type { Message } from "./codec.js";
import type { Empty, Extension, SchemeBodies, STmsi } from "./common.js";

export interface BarringConfig {
  readonly factorPercent: number;
  readonly timeS: number;
  /** Five bits, of which the highest is class 11. */
  readonly specialClasses: number;
}

export const EabCategory = { a: 0, b: 1, c: 2 } as const;

export interface EabConfig {
  /** Ten bits, of which the highest is class 0. */
  readonly barringBitmap: number;
  readonly category: number;
}

/** SIB1, SIB2 and SIB14 in one message. */
export interface SystemInformation {
  readonly valueTag: number;
  readonly tac: number;
  readonly cellBarred?: boolean;
  readonly barringForEmergency?: boolean;
  readonly barringForMoSignalling?: BarringConfig;
  readonly barringForMoData?: BarringConfig;
  readonly eab?: EabConfig;
  /** Extension: the chance of sending a preamble in one slot. */
  readonly fineBarring?: { readonly low: number; readonly normal: number };
  readonly extensions?: readonly Extension[];
}

/** The preambles of one slot, in parts that fit a datagram. The lists run in step. */
export interface RandomAccessPreambles {
  readonly slot: number;
  readonly rntis: readonly number[];
  readonly preambles: readonly number[];
  readonly transmissions: readonly number[];
  readonly more?: boolean;
  /** The fine barring that was on the air in this slot. */
  readonly lowChance?: number;
}

/** Whoever sent in this slot and is not listed got no grant. */
export interface RandomAccessResponse {
  readonly slot: number;
  readonly grantedRntis: readonly number[];
  readonly backoffMs: number;
  readonly more?: boolean;
}

export interface OnConnection {
  readonly rnti: number;
}

export interface RrcConnectionRequest extends OnConnection {
  readonly establishmentCause: number;
  readonly sTmsi?: STmsi;
  readonly traced?: boolean;
  readonly extensions?: readonly Extension[];
}

export interface RrcConnectionReject extends OnConnection {
  readonly waitTimeS: number;
  readonly extendedWaitTimeS?: number;
  readonly extensions?: readonly Extension[];
}

/** Emulation: why a connection ended, so that a failure is put down to its real cause. */
export const ReleaseReason = { enb: 0, core: 1, overload: 2 } as const;

export interface RrcConnectionRelease extends OnConnection {
  readonly reason: number;
  readonly extendedWaitTimeS?: number;
}

export interface NasTransfer extends OnConnection {
  readonly nas: Uint8Array;
}

export interface PagingRecord {
  readonly sTmsi?: STmsi;
  readonly imsi?: string;
  /** A group's address. */
  readonly extensions?: readonly Extension[];
}

export interface CellChange extends OnConnection {
  readonly targetCell: number;
}

export interface RadioBodies extends SchemeBodies {
  systemInformation: SystemInformation;
  /** Emulation: a swarm that has not heard a cell yet listens for it. */
  systemInformationRequest: Empty;
  randomAccessPreambles: RandomAccessPreambles;
  randomAccessResponse: RandomAccessResponse;
  rrcConnectionRequest: RrcConnectionRequest;
  /** Emulation: `mme` is the place of the chosen MME in an external pool, from 0. */
  rrcConnectionSetup: OnConnection & { readonly mme?: number };
  rrcConnectionReject: RrcConnectionReject;
  rrcConnectionSetupComplete: NasTransfer;
  ulInformationTransfer: NasTransfer;
  dlInformationTransfer: NasTransfer;
  /** Sets up radio bearers. */
  rrcConnectionReconfiguration: Partial<NasTransfer> & OnConnection;
  rrcConnectionRelease: RrcConnectionRelease;
  /** Emulation: what an eNodeB would see for itself, had it a user plane and a radio. */
  connectionEnded: OnConnection & { readonly radioLinkLost?: boolean };
  rrcPaging: { readonly records: readonly PagingRecord[] };
  measurementReport: CellChange;
  rrcHandoverCommand: CellChange;
  rrcHandoverComplete: OnConnection;
}

export type RadioMessage = Message<RadioBodies>;
