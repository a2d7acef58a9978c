import { equalBytes } from "@noble/ciphers/utils.js";
import type { SubscriberRecord } from "../subscribers.js";
import type { AkaFunctions } from "./aka-functions.js";
import { deriveKasme } from "./keys.js";
import { Milenage } from "./milenage.js";
import { copyOf, readUint, writeUint, xorInto } from "./octets.js";
import { XorAlgorithm } from "./xor-algorithm.js";

export interface AuthenticationVector {
  readonly autn: Uint8Array;
  readonly xres: Uint8Array;
  readonly kasme: Uint8Array;
}

export type ChallengeAnswer =
  | { outcome: "ok"; res: Uint8Array; kasme: Uint8Array; sqn: number }
  | { outcome: "mac-failure" }
  | { outcome: "not-eps" }
  | { outcome: "synch-failure"; auts: Uint8Array };

const RAND_OCTETS = 16;
const SQN_OCTETS = 6;
const MAC_OCTETS = 8;
const AUTN_MAC_AT = 8;
const AUTN_OCTETS = AUTN_MAC_AT + MAC_OCTETS;
const AUTS_OCTETS = SQN_OCTETS + MAC_OCTETS;
const SEPARATION_BIT = 0x8000;
const RESYNCHRONISATION_AMF = 0;
const SQN_VALUES = 2 ** 48;
const IND_VALUES = 32;
/** The step of 2^28 in SEQ that TS 33.102 annex C suggests as the largest. */
const WRAP_STEP_MAX = 2 ** 28 * IND_VALUES;

/** SQN is SEQ and a 5-bit IND (TS 33.102 annex C). Each goes up by one, and wraps. */
export function nextSqn(sqn: number): number {
  const ind = sqn % IND_VALUES;
  return (sqn - ind + IND_VALUES + ((ind + 1) % IND_VALUES)) % SQN_VALUES;
}

/** No lower than the SQN that so many challenges lead to from `sqn`, unless it wraps. */
export function sqnAfter(sqn: number, challenges: number): number {
  return (sqn + challenges * (IND_VALUES + 1)) % SQN_VALUES;
}

/** The HSS's side. `plmn` is the serving network in the NAS layout. */
export function makeVector(
  subscriber: SubscriberRecord,
  sqn: number,
  rand: Uint8Array,
  plmn: Uint8Array,
): AuthenticationVector {
  const functions = functionsOf(subscriber, rand);
  const sqnAndAmf = joinSqnAndAmf(sqn, subscriber.amf);
  const autn = new Uint8Array(AUTN_OCTETS);
  autn.set(sqnAndAmf);
  xorInto(autn, functions.f5()).set(functions.f1(sqnAndAmf), AUTN_MAC_AT);
  return { autn, xres: functions.f2(), kasme: kasmeOf(functions, plmn, autn) };
}

/** The UE's side. After `ok`, the caller keeps `sqn` as the USIM's new `highestSqn`. */
export function answerChallenge(
  subscriber: SubscriberRecord,
  highestSqn: number,
  rand: Uint8Array,
  autn: Uint8Array,
  plmn: Uint8Array,
): ChallengeAnswer {
  if (rand.length !== RAND_OCTETS || autn.length !== AUTN_OCTETS) return { outcome: "mac-failure" };
  const functions = functionsOf(subscriber, rand);
  const sqnAndAmf = xorInto(copyOf(autn, 0, AUTN_MAC_AT), functions.f5());
  if (!equalBytes(functions.f1(sqnAndAmf), copyOf(autn, AUTN_MAC_AT, MAC_OCTETS))) {
    return { outcome: "mac-failure" };
  }
  if ((readUint(autn, SQN_OCTETS, AUTN_MAC_AT) & SEPARATION_BIT) === 0) {
    return { outcome: "not-eps" };
  }
  const sqn = readUint(sqnAndAmf, 0, SQN_OCTETS);
  if (!isFresh(sqn, highestSqn)) {
    return { outcome: "synch-failure", auts: makeAuts(functions, highestSqn) };
  }
  return { outcome: "ok", res: functions.f2(), kasme: kasmeOf(functions, plmn, autn), sqn };
}

/** The USIM's highest SQN, if `auts` is its genuine answer to the challenge `rand`. */
export function sqnFromAuts(
  subscriber: SubscriberRecord,
  rand: Uint8Array,
  auts: Uint8Array,
): number | undefined {
  if (rand.length !== RAND_OCTETS || auts.length !== AUTS_OCTETS) return undefined;
  const functions = functionsOf(subscriber, rand);
  const sqn = readUint(xorInto(functions.f5Star(), auts), 0, SQN_OCTETS);
  return equalBytes(makeAuts(functions, sqn), auts) ? sqn : undefined;
}

function functionsOf({ algorithm, k, opc }: SubscriberRecord, rand: Uint8Array): AkaFunctions {
  return algorithm === "xor" ? new XorAlgorithm(k, rand) : new Milenage(k, opc, rand);
}

/** Any higher SQN is fresh. So is a short step over the top, or a USIM there would never attach. */
function isFresh(sqn: number, highestSqn: number): boolean {
  return sqn > highestSqn || sqn + SQN_VALUES - highestSqn <= WRAP_STEP_MAX;
}

function joinSqnAndAmf(sqn: number, amf: number): Uint8Array {
  const octets = new Uint8Array(AUTN_MAC_AT);
  writeUint(octets, 0, SQN_OCTETS, sqn);
  writeUint(octets, SQN_OCTETS, AUTN_MAC_AT, amf);
  return octets;
}

function makeAuts(functions: AkaFunctions, sqn: number): Uint8Array {
  const sqnAndAmf = joinSqnAndAmf(sqn, RESYNCHRONISATION_AMF);
  const auts = new Uint8Array(AUTS_OCTETS);
  auts.set(xorInto(functions.f5Star(), sqnAndAmf));
  auts.set(functions.f1Star(sqnAndAmf), SQN_OCTETS);
  return auts;
}

function kasmeOf(functions: AkaFunctions, plmn: Uint8Array, autn: Uint8Array): Uint8Array {
  return deriveKasme(functions.f3(), functions.f4(), plmn, copyOf(autn, 0, SQN_OCTETS));
}
