// S1AP in aligned PER, and what TS 36.413 clause 10 has a receiver do about a faulty message.
import { MALFORMED, Reader, rethrowOwnFault } from "../binary/reader.js";
import type { Fields } from "../binary/table.js";
import { MESSAGE_BYTES_MAX, Writer } from "../binary/writer.js";
import {
  type Codec,
  type Decoded,
  EncodingError,
  type Message,
  type Unreadable,
} from "../messages/codec.js";
import { type S1apBodies, S1Cause } from "../messages/s1.js";
import { IGNORE, readHeader, REJECT, Skipped } from "./containers.js";
import { INITIATING, type MessageTable, messageTables, UNSUCCESSFUL } from "./messages.js";
import { beginOpen, endOpen, readOpen, skipOpen } from "./per/lengths.js";
import { ueIdsOf } from "./ue-ids.js";
import { UNSUPPORTED_PROCEDURES } from "./unsupported.js";

type Kind = keyof S1apBodies;
type Answer = Message<S1apBodies>;

interface Layout {
  readonly kind: Kind;
  readonly write: (writer: Writer, body: never) => void;
  readonly read: (reader: Reader, into: Fields) => void;
}

const ERROR_INDICATION = 15;
const OUTCOME_COUNT = 3;
/** The failure messages that name no UE. */
const COMMON_FAILURES: readonly Kind[] = [
  "s1SetupFailure",
  "enbConfigurationUpdateFailure",
  "mmeConfigurationUpdateFailure",
];

const writer = new Writer();

function layoutOf(kind: Kind, table: MessageTable<never>): Layout {
  const header = (table.outcome << 21) | (table.procedureCode << 8) | (table.criticality << 6);
  const { write, read } = table.ies;
  return {
    kind,
    read,
    write(to, body) {
      const start = beginOpen(to, header);
      write(to, body);
      endOpen(to, start);
    },
  };
}

/** The three octets that open a PDU, as far as they are there. */
function headerOf(pdu: Uint8Array) {
  const [first = 0, procedureCode = 0, third = 0] = pdu;
  return { procedureCode, triggeringMessage: first >> 5, procedureCriticality: third >> 6 };
}

function errorIndication(pdu: Uint8Array, cause: number): Answer | undefined {
  const header = headerOf(pdu);
  if (header.procedureCode === ERROR_INDICATION) return undefined;
  const diagnostics = cause === S1Cause.transferSyntaxError ? undefined : header;
  return { kind: "errorIndication", body: { ...ueIdsOf(pdu), cause, ...diagnostics } };
}

function withAnswer(decoded: Decoded<S1apBodies>, answer: Answer | undefined): Decoded<S1apBodies> {
  return answer === undefined ? decoded : { ...decoded, answer };
}

function unreadable(
  reason: Unreadable["body"]["reason"],
  name?: string,
  code?: number,
): Unreadable {
  const body =
    name === undefined ? { reason } : { reason, name: `${name} (procedure ${code ?? 0})` };
  return { kind: "unreadable", body };
}

/** 10.3.4.1. */
function unsupported(pdu: Uint8Array): Decoded<S1apBodies> {
  const { procedureCode, triggeringMessage, procedureCriticality } = headerOf(pdu);
  const name = UNSUPPORTED_PROCEDURES[procedureCode]?.[triggeringMessage] ?? "an unknown message";
  const decoded = unreadable("unsupported", name, procedureCode);
  if (procedureCriticality === IGNORE) return decoded;
  const cause =
    procedureCriticality === REJECT
      ? S1Cause.abstractSyntaxErrorReject
      : S1Cause.abstractSyntaxErrorNotify;
  return withAnswer(decoded, errorIndication(pdu, cause));
}

class S1apCodec implements Codec<S1apBodies> {
  private readonly byKind = new Map<Kind, Layout>();
  private readonly byHeader = new Array<Layout | undefined>(256 * OUTCOME_COUNT).fill(undefined);

  constructor(userPlaneAddress: Uint8Array) {
    const tables = Object.entries(messageTables(userPlaneAddress)) as [Kind, MessageTable<never>][];
    for (const [kind, table] of tables) {
      const layout = layoutOf(kind, table);
      this.byKind.set(kind, layout);
      this.byHeader[table.procedureCode * OUTCOME_COUNT + table.outcome] = layout;
    }
  }

  readonly encode = <Sent extends Kind>(kind: Sent, body: S1apBodies[Sent]): Uint8Array => {
    const layout = this.byKind.get(kind);
    if (layout === undefined) throw new EncodingError(`${kind} cannot be carried on the 3GPP wire`);
    return writer.message(kind, layout, body as never);
  };

  readonly decode = (pdu: Uint8Array): Decoded<S1apBodies> => {
    let layout: Layout | undefined;
    try {
      if (pdu.length > MESSAGE_BYTES_MAX) throw MALFORMED;
      const reader = new Reader(pdu);
      const header = readHeader(reader);
      const outcome = header >> 21;
      if (outcome >= OUTCOME_COUNT) throw MALFORMED;
      layout = this.byHeader[((header >> 8) & 0xff) * OUTCOME_COUNT + outcome];
      if (layout === undefined) {
        skipOpen(reader);
        return unsupported(pdu);
      }
      const body: Fields = {};
      readOpen(reader, layout.read, body);
      const message = { kind: layout.kind, body } as Answer;
      return reader.skipped === Skipped.nothing
        ? message
        : this.judge(pdu, message, reader.skipped);
    } catch (error) {
      rethrowOwnFault(error);
      const answer = errorIndication(pdu, S1Cause.transferSyntaxError);
      return withAnswer(unreadable("malformed", layout?.kind, pdu[1]), answer);
    }
  };

  /** 10.3.4.2, 10.3.5 and 10.3.6. */
  private judge(pdu: Uint8Array, message: Answer, skipped: number): Decoded<S1apBodies> {
    if (skipped === Skipped.toNotify) {
      return withAnswer(message, errorIndication(pdu, S1Cause.abstractSyntaxErrorNotify));
    }
    const { procedureCode, triggeringMessage } = headerOf(pdu);
    const reason = skipped === Skipped.unknown ? "unsupported" : "malformed";
    const decoded = unreadable(reason, message.kind, procedureCode);
    // A faulty response ends its procedure where it arrives, and nobody is told.
    if (skipped === Skipped.lacksVital || triggeringMessage !== INITIATING) return decoded;
    const cause =
      skipped === Skipped.repeated ? S1Cause.falselyConstructed : S1Cause.abstractSyntaxErrorReject;
    return withAnswer(
      decoded,
      this.failure(pdu, procedureCode, cause) ?? errorIndication(pdu, cause),
    );
  }

  private failure(pdu: Uint8Array, procedureCode: number, cause: number): Answer | undefined {
    const kind = this.byHeader[procedureCode * OUTCOME_COUNT + UNSUCCESSFUL]?.kind;
    if (kind === undefined) return undefined;
    if (COMMON_FAILURES.includes(kind)) return { kind, body: { cause } } as Answer;
    const { mmeUeId, enbUeId } = ueIdsOf(pdu) ?? {};
    if (mmeUeId === undefined || enbUeId === undefined) return undefined;
    return { kind, body: { mmeUeId, enbUeId, cause } } as Answer;
  }
}

let onLoopback: S1apCodec | undefined;

/** `userPlaneAddress` is the IPv4 or IPv6 address, or both, that each tunnel names. */
export function s1apCodec(options: { userPlaneAddress?: Uint8Array } = {}): Codec<S1apBodies> {
  const { userPlaneAddress } = options;
  if (userPlaneAddress === undefined)
    return (onLoopback ??= new S1apCodec(Uint8Array.of(127, 0, 0, 1)));
  if (![4, 16, 20].includes(userPlaneAddress.length)) {
    throw new EncodingError(
      `userPlaneAddress must have 4, 16 or 20 octets, not ${userPlaneAddress.length}`,
    );
  }
  return new S1apCodec(Uint8Array.from(userPlaneAddress));
}
