import { Buffer } from "node:buffer";
import { Ciphering } from "../nas-values.js";
import type { SubscriberRecord } from "../subscribers.js";
import { deriveKey } from "./kdf.js";
import { octetsOf } from "./octets.js";

/** K_ASME, K_NASenc, K_NASint and the cipher's number as latin1: small enough to hold a million. */
export type PackedKeys = string;

export const PACKED_KEYS_OCTETS = 65;
const KEY_OCTETS = 32;
const NAS_KEY_OCTETS = 16;
const CIPHER_KEY_AT = 32;
const INTEGRITY_KEY_AT = 48;
const CIPHERING_AT = 64;

/** TS 33.401 annex A. */
const Fc = { kasme: 0x10, enbKey: 0x11, nextHop: 0x12, nasKey: 0x15 } as const;
const NAS_CIPHERING = Uint8Array.of(1);
const NAS_INTEGRITY = Uint8Array.of(2);
const AES = Uint8Array.of(2);

/** Keys are read out of one buffer, since joined strings would keep their parts alive. */
const packed = Buffer.alloc(PACKED_KEYS_OCTETS);
const countOctets = Buffer.alloc(4);

export function deriveKasme(
  ck: Uint8Array,
  ik: Uint8Array,
  plmn: Uint8Array,
  concealedSqn: Uint8Array,
): Uint8Array {
  const key = new Uint8Array(KEY_OCTETS);
  key.set(ck);
  key.set(ik, ck.length);
  return octetsOf(deriveKey(key, Fc.kasme, plmn, concealedSqn), 0, KEY_OCTETS);
}

function deriveNasKey(kasme: Uint8Array, purpose: Uint8Array): Uint8Array {
  const key = deriveKey(kasme, Fc.nasKey, purpose, AES);
  return octetsOf(key, KEY_OCTETS - NAS_KEY_OCTETS, NAS_KEY_OCTETS);
}

/** Derives the NAS keys for 128-EIA2 and for `ciphering`, of which EEA0 needs none. */
export function packKeys(kasme: Uint8Array, ciphering: number): PackedKeys {
  packed.set(kasme);
  if (ciphering === Ciphering.eea0) packed.fill(0, CIPHER_KEY_AT, INTEGRITY_KEY_AT);
  else packed.set(deriveNasKey(kasme, NAS_CIPHERING), CIPHER_KEY_AT);
  packed[CIPHERING_AT] = ciphering;
  packed.set(deriveNasKey(kasme, NAS_INTEGRITY), INTEGRITY_KEY_AT);
  return packed.toString("latin1");
}

export function keysToBytes(keys: PackedKeys): Uint8Array {
  return Buffer.from(keys, "latin1");
}

export function keysFromBytes(bytes: Uint8Array): PackedKeys | undefined {
  if (bytes.length !== PACKED_KEYS_OCTETS) return undefined;
  packed.set(bytes);
  return packed.toString("latin1");
}

/**
 * Stands for the keys of an attach before the run: each 16 octets are their position and the IMSI.
 * They are no secret, and leave K out because S10 carries them into packet captures.
 */
export function provisionedKeys({ imsi }: SubscriberRecord, ciphering: number): PackedKeys {
  packed[CIPHERING_AT] = ciphering;
  for (let at = 0; at < CIPHERING_AT; at += NAS_KEY_OCTETS) {
    packed[at] = at;
    for (let i = 1; i < NAS_KEY_OCTETS; i++) {
      const digit = imsi.length - NAS_KEY_OCTETS + i;
      packed[at + i] = digit < 0 ? 0 : imsi.charCodeAt(digit);
    }
  }
  return packed.toString("latin1");
}

export function cipheringOf(keys: PackedKeys): number {
  return keys.charCodeAt(CIPHERING_AT);
}

export function cipherKeyOf(keys: PackedKeys): Uint8Array {
  return octetsOf(keys, CIPHER_KEY_AT, NAS_KEY_OCTETS);
}

export function integrityKeyOf(keys: PackedKeys): Uint8Array {
  return octetsOf(keys, INTEGRITY_KEY_AT, NAS_KEY_OCTETS);
}

function deriveFromKasme(keys: PackedKeys, fc: number, parameter: Uint8Array): Uint8Array {
  return octetsOf(deriveKey(octetsOf(keys, 0, KEY_OCTETS), fc, parameter), 0, KEY_OCTETS);
}

/** K_eNB. `uplinkCount` is that of the NAS message which asked for the radio bearers. */
export function enbKey(keys: PackedKeys, uplinkCount: number): Uint8Array {
  countOctets.writeUInt32BE(uplinkCount & 0xff_ffff);
  return deriveFromKasme(keys, Fc.enbKey, countOctets);
}

/** NH. `previous` is K_eNB for the first handover, and the last NH after that. */
export function nextHop(keys: PackedKeys, previous: Uint8Array): Uint8Array {
  return deriveFromKasme(keys, Fc.nextHop, previous);
}
