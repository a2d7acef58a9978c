// The messages of proto/ have the model's names and fields, so nothing is converted.
import protobuf from "protobufjs/minimal.js";
import type { MessageType } from "../generated/links.js";
import { nasFields, pduFields, type NasTypes, type PduTypes } from "../generated/tables.js";
import { EncodingError, type Codec, type Decoded } from "../messages/codec.js";
import type { NasBodies } from "../messages/nas.js";
import type { RadioBodies } from "../messages/radio.js";
import type { S1Bodies } from "../messages/s1.js";
import type { S10Bodies } from "../messages/s10.js";
import type { ServiceBodies } from "../messages/service.js";
import type { Wire } from "../messages/wire.js";
import type { X2Bodies } from "../messages/x2.js";
import { begin, writer, writtenSince } from "./slab.js";

interface Field {
  readonly number: number;
  readonly type: MessageType;
  /** Its messages inside that must be there. */
  readonly mandatory: readonly string[];
}

/** What `Bodies` must be for proto/ to have the same fields, which the type checker then holds. */
type AsInProto<Bodies, Types> = {
  [Kind in keyof Bodies]: Kind extends keyof Types
    ? [Types[Kind], keyof Bodies[Kind]] extends [Bodies[Kind], keyof Types[Kind]]
      ? unknown
      : never
    : never;
};

const LENGTH_DELIMITED = 2;
const PLAIN_EMM_HEADER = 0x07;
const SCHEME_MESSAGE = pduFields.schemeMessage.number;
const MALFORMED = { kind: "unreadable", body: { reason: "malformed" } } as const;
const UNSUPPORTED = { kind: "unreadable", body: { reason: "unsupported" } } as const;

/** One field of an envelope, behind the octet `header` if there is one. */
function codecOf<Bodies>(
  fields: Readonly<Record<string, Field>>,
  carries: (number: number) => boolean,
  header?: number,
): Codec<Bodies> {
  const byKind = new Map<unknown, Field>();
  const byNumber: ({ kind: string; field: Field; isCarried: boolean } | undefined)[] = [];
  for (const [kind, field] of Object.entries(fields)) {
    const isCarried = carries(field.number);
    byNumber[field.number] = { kind, field, isCarried };
    if (isCarried) byKind.set(kind, field);
  }
  return {
    encode(kind, body) {
      const field = byKind.get(kind);
      if (field === undefined) throw new EncodingError(`this link has no ${String(kind)}`);
      const start = begin();
      if (header !== undefined) writer.uint32(header);
      writer.uint32((field.number << 3) | LENGTH_DELIMITED).fork();
      field.type.encode(body, writer).ldelim();
      return writtenSince(start);
    },
    decode(bytes) {
      try {
        const reader = new protobuf.Reader(bytes);
        if (header !== undefined && bytes[reader.pos++] !== header) return MALFORMED;
        const tag = reader.uint32();
        const known = byNumber[tag >>> 3];
        if (known === undefined || (tag & 7) !== LENGTH_DELIMITED) return MALFORMED;
        const { kind, field } = known;
        const body = field.type.decode(reader, reader.uint32());
        if (reader.pos !== bytes.length) return MALFORMED;
        for (const name of field.mandatory) if (body[name] === undefined) return MALFORMED;
        return known.isCarried ? ({ kind, body } as Decoded<Bodies>) : UNSUPPORTED;
      } catch {
        return MALFORMED;
      }
    },
  };
}

/** The sections of `stormbed.Pdu` that one kind of link carries, by their field numbers. */
function link<Bodies extends AsInProto<Bodies, PduTypes>>(
  ...sections: [number, number][]
): Codec<Bodies> {
  return codecOf(
    pduFields,
    (number) =>
      number === SCHEME_MESSAGE ||
      sections.some(([first, last]) => number >= first && number <= last),
  );
}

/** The standard's first octet, then a `stormbed.NasMessage`. */
function plainNas<Bodies extends AsInProto<Bodies, NasTypes>>(): Codec<Bodies> {
  return codecOf(nasFields, () => true, PLAIN_EMM_HEADER);
}

export const protobufWire: Wire = {
  radio: link<RadioBodies>([1, 29]),
  s1: link<S1Bodies>([30, 69], [130, 199]),
  hasS1Handover: true,
  x2: link<X2Bodies>([70, 79]),
  s10: link<S10Bodies>([80, 99]),
  service: link<ServiceBodies>([100, 119]),
  uplinkNas: plainNas<NasBodies>(),
  downlinkNas: plainNas<NasBodies>(),
};
