/** Digits stay text: MNC 01 is not MNC 001. */
export interface Plmn {
  readonly mcc: string;
  readonly mnc: string;
}

export const MME_GROUP = 1;
export const MME_CODE_MAX = 255;

/** `digits` are in the order of the nibbles on the wire, high nibble first. */
function pack(digits: readonly (string | undefined)[]): Uint8Array {
  return Buffer.from(digits.map((digit) => digit ?? "f").join(""), "hex");
}

/** TS 24.301 9.9.3.12. */
export function plmnForNas({ mcc, mnc }: Plmn): Uint8Array {
  return pack([mcc[1], mcc[0], mnc[2], mcc[2], mnc[1], mnc[0]]);
}

/** TS 36.413 9.2.3.8, which differs from NAS for a three-digit MNC. */
export function plmnForS1ap(plmn: Plmn): Uint8Array {
  const { mcc, mnc } = plmn;
  return mnc.length === 2
    ? plmnForNas(plmn)
    : pack([mcc[1], mcc[0], mnc[0], mcc[2], mnc[2], mnc[1]]);
}

/** UE_ID of TS 36.304. An IMSI has at most 15 digits, so a double holds it exactly. */
export function identityIndexOf(imsi: string): number {
  return Number(imsi) % 1024;
}

const FRAME_MS = 10;

/** The frame of the cycle in which a UE listens. */
export function pagingOccasionOf(identityIndex: number, cycleMs: number): number {
  return identityIndex % Math.round(cycleMs / FRAME_MS);
}

/** The first paging occasion of a UE after `afterMs`, with one occasion in each frame (nB = T). */
export function nextPagingOccasionMs(
  identityIndex: number,
  cycleMs: number,
  afterMs: number,
): number {
  const offsetMs = pagingOccasionOf(identityIndex, cycleMs) * FRAME_MS + 9;
  return offsetMs + (Math.floor((afterMs - offsetMs) / cycleMs) + 1) * cycleMs;
}

/** The part of a GUTI that tells UEs apart within one MME group. */
export interface STmsi {
  readonly mmeCode: number;
  readonly mTmsi: number;
}

/** What the two ends of S1 call one UE's connection. */
export interface UeIds {
  readonly enbUeId: number;
  readonly mmeUeId: number;
}
