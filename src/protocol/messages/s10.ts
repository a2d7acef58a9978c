// Between MMEs, after TS 29.274 (S10) and TS 29.272 (S6a, since each MME embeds its HSS).
import type { Bearers } from "../bearers.js";
import type { Message } from "./codec.js";
import type { Extension, SchemeBodies, STmsi } from "./common.js";
import type { InitialUeMessage } from "./s1.js";

/** The MM context and the PDN connections of one UE. */
export interface UeContextRecord {
  readonly imsi: string;
  readonly ksi: number;
  readonly keys: Uint8Array;
  readonly uplinkCount: number;
  readonly downlinkCount: number;
  readonly bearers: Bearers;
  readonly sqn: number;
  /** What schemes keep for this UE. */
  readonly extensions?: readonly Extension[];
}

interface Numbered {
  readonly sequence: number;
}

export interface ContextRequest extends Numbered {
  readonly sTmsi: STmsi;
  /** Whole, for the old MME to check its integrity. */
  readonly tauRequest: Uint8Array;
}

/** Extension: the serving MME hands a UE, and the request that it has checked, to another. */
export interface ContextDelegation extends Numbered {
  readonly targetMmeCode: number;
  readonly context: UeContextRecord;
  readonly enb: string;
  readonly request: InitialUeMessage;
  /** Under which the eNodeB may know the connection already. */
  readonly mmeUeId: number;
}

/** The UE has registered elsewhere. Only an older context is stale, so a late copy does no harm. */
export interface CancelLocationRequest extends Numbered {
  readonly imsi: string;
  readonly sqn: number;
  readonly uplinkCount: number;
}

/** Extension: a message on its way along a tree of sites. */
export interface Relayed {
  readonly source: string;
  readonly destination: string;
  readonly pdu: Uint8Array;
  /** In the order of the sites passed. */
  readonly stamps?: readonly Extension[];
}

export interface S10Bodies extends SchemeBodies {
  contextRequest: ContextRequest;
  /** With no context if the UE is unknown or the check failed. */
  contextResponse: Numbered & { readonly context?: UeContextRecord };
  contextDelegation: ContextDelegation;
  contextAcknowledge: Numbered & { readonly accepted: boolean };
  cancelLocationRequest: CancelLocationRequest;
  cancelLocationAnswer: Numbered;
  relayed: Relayed;
}

export type S10Message = Message<S10Bodies>;
