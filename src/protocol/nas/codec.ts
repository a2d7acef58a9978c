// Plain EMM and ESM messages, and what TS 24.301 clause 7 has a receiver do about a faulty one.
import { MALFORMED, Reader, rethrowOwnFault } from "../binary/reader.js";
import type { Fields } from "../binary/table.js";
import { MESSAGE_BYTES_MAX, Writer } from "../binary/writer.js";
import { type Codec, type Decoded, EncodingError, type Unreadable } from "../messages/codec.js";
import type { NasBodies, NasMessage } from "../messages/nas.js";
import { DOWNLINK_EMM, UPLINK_EMM } from "./emm-messages.js";
import { DOWNLINK_ESM, type MessageTables, UPLINK_ESM } from "./esm-messages.js";
import { type Direction, type MessageTable, Protocol } from "./message-table.js";
import { UNSUPPORTED_MESSAGES } from "./unsupported.js";

type Kind = keyof NasBodies;

/** EMM and ESM give these causes the same numbers. */
const INVALID_MANDATORY_INFORMATION = 96;
const MESSAGE_TYPE_NOT_IMPLEMENTED = 97;
const ESM_TYPES_FROM = 0xc0;

export const NAS_TABLES: Readonly<Record<Direction, MessageTables>> = {
  uplink: { ...UPLINK_EMM, ...UPLINK_ESM },
  downlink: { ...DOWNLINK_EMM, ...DOWNLINK_ESM },
};

const writer = new Writer();

function entriesOf(direction: Direction): [Kind, MessageTable<never>][] {
  return Object.entries(NAS_TABLES[direction]) as [Kind, MessageTable<never>][];
}

const KINDS = new Map(
  [...entriesOf("uplink"), ...entriesOf("downlink")].map(([kind, { type }]) => [type, kind]),
);

function refused(
  bytes: Uint8Array,
  reason: Unreadable["body"]["reason"],
  cause: number,
): Decoded<NasBodies> {
  const [first = 0, second = 0, third = 0] = bytes;
  const isEmm = first === Protocol.emm;
  const type = isEmm ? second : third;
  const known =
    isEmm === type < ESM_TYPES_FROM ? (KINDS.get(type) ?? UNSUPPORTED_MESSAGES[type]) : undefined;
  const name = `${known ?? "an unknown message"} (${isEmm ? "EMM" : "ESM"} type 0x${type.toString(16)})`;
  const unreadable: Unreadable = { kind: "unreadable", body: { reason, name } };
  if (known === "emmStatus" || known === "esmStatus") return unreadable;
  const answer: NasMessage = isEmm
    ? { kind: "emmStatus", body: { emmCause: cause } }
    : { kind: "esmStatus", body: { bearerId: first >> 4, pti: second, esmCause: cause } };
  return { ...unreadable, answer };
}

function codecFor(direction: Direction): Codec<NasBodies> {
  const entries = entriesOf(direction);
  const byKind = new Map(entries.map(([kind, { layout }]) => [kind, layout]));
  const byType = Array.from({ length: 256 }, (_, type) => {
    const entry = entries.find(([, table]) => table.type === type);
    return entry && { kind: entry[0], protocol: entry[1].protocol, read: entry[1].layout.read };
  });
  return {
    encode(kind, body) {
      const layout = byKind.get(kind);
      if (layout === undefined) throw new EncodingError(`${kind} is not sent on the ${direction}`);
      return writer.message(kind, layout, body as never);
    },
    decode(bytes) {
      const first = bytes[0] ?? 0;
      const protocol = first & 0xf;
      const type =
        first === Protocol.emm ? bytes[1] : protocol === Protocol.esm ? bytes[2] : undefined;
      // Too short to have a type, or no plain EMM or ESM message: it is ignored.
      if (type === undefined || bytes.length > MESSAGE_BYTES_MAX) {
        return { kind: "unreadable", body: { reason: "malformed" } };
      }
      const known = byType[type];
      if (known?.protocol !== protocol)
        return refused(bytes, "unsupported", MESSAGE_TYPE_NOT_IMPLEMENTED);
      try {
        const body: Fields = {};
        known.read(new Reader(bytes), body);
        return { kind: known.kind, body } as NasMessage;
      } catch (error) {
        rethrowOwnFault(error);
        const reason = error === MALFORMED ? "malformed" : "unsupported";
        return refused(bytes, reason, INVALID_MANDATORY_INFORMATION);
      }
    },
  };
}

const CODECS = { uplink: codecFor("uplink"), downlink: codecFor("downlink") };

/** For messages that travel in `direction`. An `answer` is for the other direction's codec. */
export function nasCodec(direction: Direction): Codec<NasBodies> {
  return CODECS[direction];
}
