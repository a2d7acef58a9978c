/** The functions of TS 33.102 6.3 for one K and one RAND. Every result is a new array. */
export interface AkaFunctions {
  /** MAC-A, over the 8 octets of SQN and AMF. */
  f1(sqnAndAmf: Uint8Array): Uint8Array;
  /** MAC-S, for resynchronisation. */
  f1Star(sqnAndAmf: Uint8Array): Uint8Array;
  /** RES. */
  f2(): Uint8Array;
  /** CK. */
  f3(): Uint8Array;
  /** IK. */
  f4(): Uint8Array;
  /** AK, which conceals the SQN in AUTN. */
  f5(): Uint8Array;
  /** The AK that conceals the SQN in AUTS. */
  f5Star(): Uint8Array;
}
