// The one place that knows how messages become bytes. An ASN.1 codec would replace this file.
import protobuf, { type Reader, type Writer } from "protobufjs/minimal.js";
import {
  nasFields,
  pduFields,
  type NasReceived,
  type NasSent,
  type PduReceived,
  type PduSent,
} from "./generated/tables.js";

export { stormbed as pb } from "./generated/messages.js";
export type { NasReceived, NasSent, PduReceived, PduSent };

type Tagged<Bodies> = { [Kind in keyof Bodies]: { kind: Kind; body: Bodies[Kind] } }[keyof Bodies];
export type Pdu = Tagged<PduReceived>;
export type Nas = Tagged<NasReceived>;

interface Field {
  readonly number: number;
  readonly type: {
    encode(body: never, writer: Writer): Writer;
    decode(reader: Reader, length: number): unknown;
  };
}

const LENGTH_DELIMITED = 2;
const PLAIN_EMM_HEADER = 0x07;
const SLAB_BYTES = 16_384;
const SLAB_ROOM_BYTES = 1_536;

/** Messages are cut from a shared slab, because an array for each would cost more than encoding. */
const writer = new protobuf.Writer();

let slab = new Uint8Array(0);
let slabMemory = slab.buffer;

function begin(): number {
  if (writer.buf !== slab || slab.length - writer.pos < SLAB_ROOM_BYTES) {
    slab = new Uint8Array(SLAB_BYTES);
    slabMemory = slab.buffer;
    Object.assign(writer, { buf: slab, pos: 0, view: null });
  }
  return writer.pos;
}

/** `subarray` is slower, so it serves only when the writer has outgrown the slab. */
function writtenSince(start: number): Uint8Array {
  if (writer.buf !== slab) return writer.buf.subarray(start, writer.pos);
  return new Uint8Array(slabMemory, start, writer.pos - start);
}

function finish(start: number, field: Field, body: unknown): Uint8Array {
  writer.uint32((field.number << 3) | LENGTH_DELIMITED).fork();
  field.type.encode(body as never, writer).ldelim();
  return writtenSince(start);
}

function decoderOf(fields: Record<string, Field>) {
  const byNumber: ({ kind: string; field: Field } | undefined)[] = [];
  for (const [kind, field] of Object.entries(fields)) byNumber[field.number] = { kind, field };
  return (bytes: Uint8Array, start: number): unknown => {
    try {
      const reader = new protobuf.Reader(bytes);
      reader.pos = start;
      const tag = reader.uint32();
      const known = byNumber[tag >>> 3];
      if (known === undefined || (tag & 7) !== LENGTH_DELIMITED) return undefined;
      const body = known.field.type.decode(reader, reader.uint32());
      return reader.pos === bytes.length ? { kind: known.kind, body } : undefined;
    } catch {
      return undefined;
    }
  };
}

const readPdu = decoderOf(pduFields);
const readNas = decoderOf(nasFields);

/** The bytes of a `stormbed.Pdu`. */
export function encodePdu<Kind extends keyof PduSent>(kind: Kind, body: PduSent[Kind]): Uint8Array {
  return finish(begin(), pduFields[kind], body);
}

/** Undefined for anything but exactly one known message. Byte fields are views of `bytes`. */
export function decodePdu(bytes: Uint8Array): Pdu | undefined {
  return readPdu(bytes, 0) as Pdu | undefined;
}

/** A plain NAS message: the standard's first octet, then a `stormbed.NasMessage`. */
export function encodeNas<Kind extends keyof NasSent>(kind: Kind, body: NasSent[Kind]): Uint8Array {
  const start = begin();
  writer.uint32(PLAIN_EMM_HEADER);
  return finish(start, nasFields[kind], body);
}

export function decodeNas(plain: Uint8Array | undefined): Nas | undefined {
  return plain?.[0] === PLAIN_EMM_HEADER ? (readNas(plain, 1) as Nas | undefined) : undefined;
}

/** A scheme's payload. It is faster than the type's own `encode`, which makes a buffer for each. */
export function encodePayload<Body>(
  type: { encode(body: Body, writer: Writer): Writer },
  body: Body,
): Uint8Array {
  const start = begin();
  type.encode(body, writer);
  return writtenSince(start);
}

/** For the payloads of schemes, which came over a link and so may be anything. */
export function tryDecode<Message>(
  type: { decode(reader: Reader): Message },
  payload: Uint8Array | undefined,
): Message | undefined {
  try {
    return payload && type.decode(new protobuf.Reader(payload));
  } catch {
    return undefined;
  }
}
