// In every message, an element that is absent is undefined: no value stands for "none". An
// absent flag means the same as false, and an absent list the same as an empty one.

/** A message with no element that stormbed uses. */
export type Empty = object;

/** Extension: data that the standard cannot carry. Only the named scheme reads it. */
export interface Extension {
  readonly scheme: string;
  readonly payload: Uint8Array;
}

/** On every link: from one part of a scheme to another. */
export interface SchemeBodies {
  schemeMessage: Extension;
}

/** The MCC and then the MNC, as five or six digits: "00101". */
export type PlmnId = string;

export interface Tai {
  readonly plmn: PlmnId;
  readonly tac: number;
}

export interface Gummei {
  readonly plmn: PlmnId;
  readonly mmeGroup: number;
  readonly mmeCode: number;
}

/** The part of a GUTI that tells UEs apart within one MME group. */
export interface STmsi {
  readonly mmeCode: number;
  readonly mTmsi: number;
}

export interface Guti extends Gummei, STmsi {}
