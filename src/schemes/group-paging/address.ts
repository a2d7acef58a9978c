// A group ID is 8 bits of base, one for each device group, and 24 bits that number its members.
// Like a GUTI, it means something only together with the MME that issued it.
import { type GroupSettings, homeMmeCodeOf, type MmeSite, type NetworkSettings } from "../api.js";
import type { pb } from "../payloads.js";
import type { Options } from "./options.js";

export const MEMBERS_MAX = 2 ** 24;
const ID_BITS = 32;
const MME_CODES = 256;
const LIVES = 2 ** 24 - 1;

/** Members from `first`, up to but without `end`. */
export interface Span {
  readonly first: number;
  readonly end: number;
}

export function baseIdOf(network: NetworkSettings, group: GroupSettings): number {
  return (network.groups.indexOf(group) + 1) * MEMBERS_MAX;
}

export function addressOf(
  baseId: number,
  { first, end }: Span,
  addressing: Options["addressing"],
): pb.GroupAddress.$Properties {
  const id = baseId + first;
  if (addressing === "range") return { id, count: end - first };
  return { id, maskLength: ID_BITS - Math.log2(end - first) };
}

/** Undefined for an address that names no group. */
export function readAddress(
  network: NetworkSettings,
  { id, count, maskLength }: pb.GroupAddress,
): (Span & { readonly group: GroupSettings }) | undefined {
  const group = network.groups[Math.floor(id / MEMBERS_MAX) - 1];
  const length = count > 0 ? count : 2 ** (ID_BITS - maskLength);
  if (group === undefined || length < 1 || length > MEMBERS_MAX) return undefined;
  const first = (count > 0 ? id : id - (id % length)) % MEMBERS_MAX;
  return { group, first, end: Math.min(first + length, group.count) };
}

/** An MME that starts empty is a new issuer, so the IDs of its last life name nobody. */
export function issuerOf({ codes }: MmeSite, startedEmptyMs?: number): number {
  const life =
    startedEmptyMs === undefined ? 0 : 1 + (Math.floor(Math.abs(startedEmptyMs)) % LIVES);
  return life * MME_CODES + (codes[0] ?? 0);
}

export function siteOfIssuer(network: NetworkSettings, issuer: number): MmeSite | undefined {
  return network.mmes.find(({ codes }) => codes[0] === issuer % MME_CODES);
}

/** Whether a device starts the run with an ID from `issuer`. That ID is its place in the group. */
export function startsWithId(
  network: NetworkSettings,
  { ids }: Options,
  group: GroupSettings,
  issuer: number,
): (offset: number) => boolean {
  const site = siteOfIssuer(network, issuer);
  if (ids !== "declared" || group.start !== "idle" || !site || issuer !== issuerOf(site)) {
    return () => false;
  }
  return (offset) => site.codes.includes(homeMmeCodeOf(network, group, offset));
}

export function keyOf({ issuer, serial }: pb.GroupChunk): string {
  return `${issuer}/${serial}`;
}
