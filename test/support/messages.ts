// Any message of any link, for tests that watch or forge them.
import type { NasBodies, NasMessage } from "../../src/protocol/messages/nas.js";
import type { Message } from "../../src/protocol/messages/codec.js";
import type { RadioBodies } from "../../src/protocol/messages/radio.js";
import type { S1Bodies } from "../../src/protocol/messages/s1.js";
import type { S10Bodies } from "../../src/protocol/messages/s10.js";
import type { ServiceBodies } from "../../src/protocol/messages/service.js";
import type { WireName } from "../../src/protocol/messages/wire.js";
import type { X2Bodies } from "../../src/protocol/messages/x2.js";
import { pduFields } from "../../src/protocol/generated/tables.js";
import { wireNamed } from "../../src/protocol/wires.js";

export type PduBodies = RadioBodies & S1Bodies & X2Bodies & S10Bodies & ServiceBodies;
export type Pdu = Message<PduBodies>;

const wires = { protobuf: wireNamed("protobuf"), "3gpp": wireNamed("3gpp") };
const LINKS = ["radio", "s1", "x2", "s10", "service"] as const;

function linkOf(kind: keyof PduBodies) {
  const { number } = pduFields[kind];
  const firsts = [1, 30, 70, 80, 100];
  return number > 120 ? "s1" : LINKS[firsts.findLastIndex((first) => number >= first)];
}

export function encodePdu(kind: keyof PduBodies, body: object, wire: WireName = "protobuf") {
  return wires[wire][linkOf(kind)].encode(kind, body);
}

/** Undefined for bytes that are no known message. */
export function decodePdu(bytes: Uint8Array, wire: WireName = "protobuf"): Pdu | undefined {
  for (const link of LINKS) {
    const decoded = wires[wire][link].decode(bytes);
    if (decoded.kind !== "unreadable") return decoded;
  }
  return undefined;
}

export function encodeNas(kind: keyof NasBodies, body: object): Uint8Array {
  return wires.protobuf.uplinkNas.encode(kind, body);
}

export function decodeNas(plain: Uint8Array | undefined): NasMessage | undefined {
  const decoded = plain && wires.protobuf.uplinkNas.decode(plain);
  return decoded?.kind === "unreadable" ? undefined : decoded;
}

/** The first NAS message that a message carries, as it is on the wire. */
export function nasBytesOf({ body }: Pdu): Uint8Array | undefined {
  return body.nas ?? body.erabs?.find(({ nas }) => nas)?.nas;
}

export function withNasBytes({ body }: Pdu, nas: Uint8Array): object {
  if (body.erabs?.[0]?.nas === undefined) return { ...body, nas };
  return { ...body, erabs: [{ ...body.erabs[0], nas }, ...body.erabs.slice(1)] };
}
