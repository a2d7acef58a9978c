import { createHash, createHmac, timingSafeEqual } from "node:crypto";
import { DatagramType, PREFIX_BYTES, writePrefix } from "./datagram.js";

export type GreetingType = (typeof DatagramType)["hello" | "welcome" | "confirm"];

/** One of the three datagrams that open a session. A field that is not yet known is 0. */
export interface Greeting {
  readonly type: GreetingType;
  readonly linkId: number;
  /** Drawn when the dialer's process starts. */
  readonly boot: number;
  /** Counts the hellos of that process. */
  readonly attempt: number;
  readonly dialerTag: number;
  readonly listenerTag: number;
  /** In a welcome: the dialer's tag of the session that the listener still holds. */
  readonly heldTag: number;
}

const ID_BYTES = 6;
const FIELDS = ["boot", "attempt", "dialerTag", "listenerTag", "heldTag"] as const;
const FIELDS_OFFSET = PREFIX_BYTES + ID_BYTES;
const SIGNED_BYTES = FIELDS_OFFSET + 4 * FIELDS.length;
const SIGNATURE_BYTES = 16;

/** Both ends derive it, so names of any length cost six bytes. Other transports do not match. */
export function linkIdOf(link: { from: string; to: string; transport: string }): number {
  const names = JSON.stringify([link.from, link.to, link.transport]);
  return createHash("sha256").update(names).digest().readUIntBE(0, ID_BYTES);
}

function signature(datagram: Buffer, networkId: string): Buffer {
  const hmac = createHmac("sha256", networkId).update(datagram.subarray(0, SIGNED_BYTES));
  return hmac.digest().subarray(0, SIGNATURE_BYTES);
}

export function encodeGreeting(greeting: Greeting, networkId: string): Buffer {
  const datagram = Buffer.alloc(SIGNED_BYTES + SIGNATURE_BYTES);
  writePrefix(datagram, greeting.type);
  datagram.writeUIntBE(greeting.linkId, PREFIX_BYTES, ID_BYTES);
  FIELDS.forEach((field, index) => {
    datagram.writeUInt32BE(greeting[field], FIELDS_OFFSET + 4 * index);
  });
  datagram.set(signature(datagram, networkId), SIGNED_BYTES);
  return datagram;
}

export function isGreeting(type: unknown): type is GreetingType {
  return (
    type === DatagramType.hello || type === DatagramType.welcome || type === DatagramType.confirm
  );
}

export function decodeGreeting(datagram: Buffer, networkId: string): Greeting | undefined {
  const type = datagram[PREFIX_BYTES - 1];
  if (!isGreeting(type) || datagram.length !== SIGNED_BYTES + SIGNATURE_BYTES) return undefined;
  if (!timingSafeEqual(datagram.subarray(SIGNED_BYTES), signature(datagram, networkId))) {
    return undefined;
  }
  const read = (field: (typeof FIELDS)[number]): number =>
    datagram.readUInt32BE(FIELDS_OFFSET + 4 * FIELDS.indexOf(field));
  return {
    type,
    linkId: datagram.readUIntBE(PREFIX_BYTES, ID_BYTES),
    boot: read("boot"),
    attempt: read("attempt"),
    dialerTag: read("dialerTag"),
    listenerTag: read("listenerTag"),
    heldTag: read("heldTag"),
  };
}
