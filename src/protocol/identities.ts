import type { PlmnId } from "./messages/common.js";

/** Digits stay text: MNC 01 is not MNC 001. */
export interface Plmn {
  readonly mcc: string;
  readonly mnc: string;
}

/** Of stormbed's own MMEs. */
export const MME_GROUP = 1;
export const MME_CODE_MAX = 255;

/** `digits` are in the order of the nibbles on the wire, high nibble first. */
function pack(digits: readonly (string | undefined)[]): Uint8Array {
  return Buffer.from(digits.map((digit) => digit ?? "f").join(""), "hex");
}

/** TS 24.301 9.9.3.12, as key derivation takes it. */
export function plmnForNas({ mcc, mnc }: Plmn): Uint8Array {
  return pack([mcc[1], mcc[0], mnc[2], mcc[2], mnc[1], mnc[0]]);
}

export function plmnIdOf({ mcc, mnc }: Plmn): PlmnId {
  return mcc + mnc;
}

/** The 28 bits of the ECGI: an eNodeB's id is its cell's number, and that cell is its first. */
export function cellIdentityOf(cell: number): number {
  return cell * 256 + 1;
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
