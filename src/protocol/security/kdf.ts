import { hash } from "node:crypto";

const HASH_BLOCK_OCTETS = 64;
const DIGEST_OCTETS = 32;
const INPUT_OCTETS_MAX = 64;
const INNER_PAD = 0x36;
const OUTER_PAD = 0x5c;

const inner = new Uint8Array(HASH_BLOCK_OCTETS + INPUT_OCTETS_MAX).fill(INNER_PAD);
const outer = new Uint8Array(HASH_BLOCK_OCTETS + DIGEST_OCTETS).fill(OUTER_PAD);
const innerByLength: Uint8Array[] = [];

function append(parameter: Uint8Array, at: number): number {
  const end = at + parameter.length;
  for (let i = at; i < end; i++) inner[i] = parameter[i - at] ?? 0;
  inner[end] = 0;
  inner[end + 1] = parameter.length;
  return end + 2;
}

/**
 * The key derivation function of TS 33.220 annex B, for a key of 32 octets. The result is latin1
 * text. Its HMAC (RFC 2104) is two one-shot hashes, which cost less than one `createHmac`.
 */
export function deriveKey(key: Uint8Array, fc: number, p0: Uint8Array, p1?: Uint8Array): string {
  for (let i = 0; i < DIGEST_OCTETS; i++) {
    const octet = key[i] ?? 0;
    inner[i] = octet ^ INNER_PAD;
    outer[i] = octet ^ OUTER_PAD;
  }
  inner[HASH_BLOCK_OCTETS] = fc;
  let length = append(p0, HASH_BLOCK_OCTETS + 1);
  if (p1 !== undefined) length = append(p1, length);
  const digest = hash("sha256", (innerByLength[length] ??= inner.subarray(0, length)), "binary");
  for (let i = 0; i < DIGEST_OCTETS; i++) outer[HASH_BLOCK_OCTETS + i] = digest.charCodeAt(i);
  return hash("sha256", outer, "binary");
}
