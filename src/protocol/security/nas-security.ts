import assert from "node:assert/strict";
import { Ciphering } from "../nas-values.js";
import type { Freshness } from "./aes.js";
import { KeyCache } from "./key-cache.js";
import { cipheringOf, cipherKeyOf, integrityKeyOf, type PackedKeys } from "./keys.js";
import { allocate, readUint, writeUint } from "./octets.js";

/** Each count is the next one to send, or the lowest that may still be accepted. */
export interface SecurityContext {
  ksi: number;
  keys: PackedKeys;
  uplinkCount: number;
  downlinkCount: number;
}

export type Direction = "uplink" | "downlink";

/** TS 24.301 9.3.1. */
export const SecurityHeader = {
  plain: 0,
  integrity: 1,
  ciphered: 2,
  integrityNewContext: 3,
  cipheredNewContext: 4,
  serviceRequest: 12,
} as const;
export type SecurityHeader = (typeof SecurityHeader)[keyof typeof SecurityHeader];

const EMM = 7;
const ESM = 2;
const MAC_AT = 1;
const SEQUENCE_AT = 5;
const MESSAGE_AT = 6;
const SERVICE_REQUEST_OCTETS = 4;
const SHORT_MAC_AT = 2;
const COUNT_MASK = 0xff_ffff;
const SEQUENCE_MASK = 0xff;
const SHORT_SEQUENCE_BITS = 5;
const SHORT_SEQUENCE_MASK = 0x1f;

const integrityKeys = new KeyCache(integrityKeyOf);
const cipherKeys = new KeyCache(cipherKeyOf);

/** Undefined if the message is not EMM or ESM, has a reserved type or is too short for its type. */
export function securityHeaderOf(bytes: Uint8Array): SecurityHeader | undefined {
  const first = bytes[0] ?? 0;
  if ((first & 0xf) === ESM) return SecurityHeader.plain;
  if ((first & 0xf) !== EMM) return undefined;
  const header = first >> 4;
  switch (header) {
    case SecurityHeader.plain:
      return header;
    case SecurityHeader.integrity:
    case SecurityHeader.ciphered:
    case SecurityHeader.integrityNewContext:
    case SecurityHeader.cipheredNewContext:
      return bytes.length > MESSAGE_AT ? header : undefined;
    case SecurityHeader.serviceRequest:
      return bytes.length >= SERVICE_REQUEST_OCTETS ? header : undefined;
    default:
      return undefined;
  }
}

/** Advances the count. The header `plain` leaves both the message and the count as they are. */
export function protect(
  context: SecurityContext,
  direction: Direction,
  header: SecurityHeader,
  plain: Uint8Array,
): Uint8Array {
  if (header === SecurityHeader.plain) return plain;
  assert(header !== SecurityHeader.serviceRequest, "a Service Request carries no message");
  const count = countOf(context, direction);
  const freshness = freshnessOf(count, direction);
  const bytes = allocate(MESSAGE_AT + plain.length);
  bytes[0] = (header << 4) | EMM;
  bytes[SEQUENCE_AT] = count & SEQUENCE_MASK;
  bytes.set(plain, MESSAGE_AT);
  if (isCiphered(header)) cipher(context, freshness, bytes, MESSAGE_AT);
  writeUint(bytes, MAC_AT, SEQUENCE_AT, macOf(context, freshness, bytes));
  advancePast(context, direction, count);
  return bytes;
}

/** A copy of the plain message, if `bytes` is protected and genuine. Only then does the count move. */
export function unprotect(
  context: SecurityContext,
  direction: Direction,
  bytes: Uint8Array,
): Uint8Array | undefined {
  const header = securityHeaderOf(bytes);
  if (!isCiphered(header) && !isIntegrityOnly(header)) return undefined;
  const count = estimateCount(countOf(context, direction), bytes[SEQUENCE_AT] ?? 0, SEQUENCE_MASK);
  const freshness = freshnessOf(count, direction);
  if (macOf(context, freshness, bytes) !== readUint(bytes, MAC_AT, SEQUENCE_AT)) return undefined;
  const plain = allocate(bytes.length - MESSAGE_AT);
  for (let i = 0; i < plain.length; i++) plain[i] = bytes[MESSAGE_AT + i] ?? 0;
  if (isCiphered(header)) cipher(context, freshness, plain, 0);
  // The MAC does not cover the header type, so a changed type shows only here.
  if (securityHeaderOf(plain) !== SecurityHeader.plain) return undefined;
  advancePast(context, direction, count);
  return plain;
}

/** The plain message inside one that is not ciphered: unverified, and a view of `bytes`. */
export function withoutCheck(bytes: Uint8Array): Uint8Array | undefined {
  const header = securityHeaderOf(bytes);
  if (header === SecurityHeader.plain) return bytes;
  return isIntegrityOnly(header) && bytes[MESSAGE_AT] === EMM
    ? bytes.subarray(MESSAGE_AT)
    : undefined;
}

/** TS 24.301 8.2.25. Advances the uplink count. */
export function makeServiceRequest(context: SecurityContext): Uint8Array {
  const count = context.uplinkCount;
  const bytes = allocate(SERVICE_REQUEST_OCTETS);
  bytes[0] = (SecurityHeader.serviceRequest << 4) | EMM;
  bytes[1] = (context.ksi << SHORT_SEQUENCE_BITS) | (count & SHORT_SEQUENCE_MASK);
  writeUint(bytes, SHORT_MAC_AT, SERVICE_REQUEST_OCTETS, shortMacOf(context, count, bytes));
  advancePast(context, "uplink", count);
  return bytes;
}

/** Advances the uplink count on success. Five bits bridge at most 31 lost messages in a row. */
export function checkServiceRequest(context: SecurityContext, bytes: Uint8Array): boolean {
  if (securityHeaderOf(bytes) !== SecurityHeader.serviceRequest) return false;
  const ksiAndSequence = bytes[1] ?? 0;
  if (ksiAndSequence >> SHORT_SEQUENCE_BITS !== context.ksi) return false;
  const count = estimateCount(context.uplinkCount, ksiAndSequence, SHORT_SEQUENCE_MASK);
  const shortMac = readUint(bytes, SHORT_MAC_AT, SERVICE_REQUEST_OCTETS);
  if (shortMacOf(context, count, bytes) !== shortMac) return false;
  advancePast(context, "uplink", count);
  return true;
}

function cipher({ keys }: SecurityContext, freshness: Freshness, bytes: Uint8Array, from: number) {
  if (cipheringOf(keys) !== Ciphering.eea0) cipherKeys.aesFor(keys).eea2(freshness, bytes, from);
}

function isCiphered(header: SecurityHeader | undefined): boolean {
  return header === SecurityHeader.ciphered || header === SecurityHeader.cipheredNewContext;
}

function isIntegrityOnly(header: SecurityHeader | undefined): boolean {
  return header === SecurityHeader.integrity || header === SecurityHeader.integrityNewContext;
}

function countOf(context: SecurityContext, direction: Direction): number {
  return direction === "uplink" ? context.uplinkCount : context.downlinkCount;
}

function advancePast(context: SecurityContext, direction: Direction, count: number): void {
  const next = (count + 1) & COUNT_MASK;
  if (direction === "uplink") context.uplinkCount = next;
  else context.downlinkCount = next;
}

/** The first count from `lowest` that ends in `sequence`. A replay gets a new one, so its MAC fails. */
function estimateCount(lowest: number, sequence: number, mask: number): number {
  return (lowest + ((sequence - lowest) & mask)) & COUNT_MASK;
}

function freshnessOf(count: number, direction: Direction): Freshness {
  return { count, bearer: 0, direction: direction === "uplink" ? 0 : 1 };
}

function macOf(context: SecurityContext, freshness: Freshness, bytes: Uint8Array): number {
  return integrityKeys.aesFor(context.keys).eia2(freshness, bytes, SEQUENCE_AT, bytes.length);
}

function shortMacOf(context: SecurityContext, count: number, bytes: Uint8Array): number {
  const aes = integrityKeys.aesFor(context.keys);
  return aes.eia2(freshnessOf(count, "uplink"), bytes, 0, SHORT_MAC_AT) & 0xffff;
}
