// The four-way handshake of RFC 9260 §5. It ends in the terms from which an association is made.
import { Buffer } from "node:buffer";
import { createHmac, timingSafeEqual } from "node:crypto";
import { RECEIVE_WINDOW_BYTES, STREAMS } from "./limits.js";
import {
  ChunkType,
  encodeChunk,
  encodeItem,
  encodePacket,
  encodeWords,
  ErrorCause,
  INIT_HEADER_BYTES,
  isReflected,
  ITEM_HEADER_BYTES,
  type Packet,
  type Ports,
  splitItems,
} from "./packet.js";

export interface Terms extends Ports {
  readonly localTag: number;
  readonly peerTag: number;
  readonly localTsn: number;
  readonly peerTsn: number;
  readonly peerWindowBytes: number;
  /** How many streams this end may send on. */
  readonly streams: number;
}

/** Draws a whole number from 1 to 2^32 - 1 that a stranger cannot guess. */
export type Draw = () => number;

const Parameter = { cookie: 7, unrecognized: 8 } as const;
/** Addresses, address types and a wish for a longer cookie life: one path needs none of them. */
const IGNORED_PARAMETERS = new Set([5, 6, 9, 12, Parameter.unrecognized]);
const UnknownParameterBit = { goOn: 0x8000, report: 0x4000 } as const;
const REPORTED_PARAMETERS_MAX = 8;
const REPORTED_PARAMETER_BYTES_MAX = 64;

interface Init {
  readonly terms: Pick<Terms, "peerTag" | "peerTsn" | "peerWindowBytes" | "streams">;
  readonly cookie: Buffer | undefined;
  readonly unrecognized: readonly Buffer[];
}

/** INIT and INIT ACK have one layout. */
function readInit(chunk: Buffer): Init | undefined {
  const parameters = splitItems(chunk, INIT_HEADER_BYTES);
  const terms = {
    peerTag: chunk.readUInt32BE(4),
    peerWindowBytes: chunk.readUInt32BE(8),
    streams: Math.min(chunk.readUInt16BE(14), STREAMS),
    peerTsn: chunk.readUInt32BE(16),
  };
  const hasStreams = terms.streams > 0 && chunk.readUInt16BE(12) > 0;
  if (parameters === undefined || terms.peerTag === 0 || !hasStreams) return undefined;
  let cookie: Buffer | undefined;
  const unrecognized: Buffer[] = [];
  for (const parameter of parameters) {
    const type = parameter.readUInt16BE(0);
    if (type === Parameter.cookie) cookie = parameter.subarray(ITEM_HEADER_BYTES);
    else if (!IGNORED_PARAMETERS.has(type)) {
      if (type & UnknownParameterBit.report) unrecognized.push(parameter);
      if (!(type & UnknownParameterBit.goOn)) break;
    }
  }
  return { terms, cookie, unrecognized };
}

function encodeInit(type: number, tag: number, tsn: number, parameters: Buffer[] = []): Buffer {
  const fixed = encodeWords(tag, RECEIVE_WINDOW_BYTES, (STREAMS << 16) | STREAMS, tsn);
  return encodeChunk(type, Buffer.concat([fixed, ...parameters]));
}

export type InitiatorStep =
  | { readonly type: "ignored" | "refused" }
  /** There is a new `request` to send. */
  | { readonly type: "answered" }
  | { readonly type: "established"; readonly terms: Terms };

/** The end that sends INIT. Its owner sends `request`, and repeats it until it is answered. */
export class Initiator {
  request: Buffer;
  private readonly localTag: number;
  private readonly localTsn: number;
  private terms: Terms | undefined;

  constructor(
    private readonly ports: Ports,
    draw: Draw,
  ) {
    this.localTag = draw();
    this.localTsn = draw();
    this.request = encodePacket(ports, 0, encodeInit(ChunkType.init, this.localTag, this.localTsn));
  }

  receive({ localPort, peerPort, tag, chunks: [chunk] }: Packet): InitiatorStep {
    const { ports, localTag, localTsn, terms } = this;
    const isOurs = localPort === ports.localPort && peerPort === ports.peerPort;
    if (!isOurs || tag !== (isReflected(chunk) ? terms?.peerTag : localTag)) {
      return { type: "ignored" };
    }
    if (chunk[0] === ChunkType.abort) return { type: "refused" };
    if (terms !== undefined) {
      return chunk[0] === ChunkType.cookieAck
        ? { type: "established", terms }
        : { type: "ignored" };
    }
    const answer = chunk[0] === ChunkType.initAck ? readInit(chunk) : undefined;
    if (answer?.cookie === undefined) return { type: "ignored" };
    this.terms = { localPort, peerPort, localTag, localTsn, ...answer.terms };
    const echo = encodeChunk(ChunkType.cookieEcho, answer.cookie);
    this.request = encodePacket(ports, answer.terms.peerTag, echo);
    return { type: "answered" };
  }
}

const COOKIE_LIFE_MS = 60_000;
const COOKIE_FIELDS_BYTES = 28;
const COOKIE_MAC_BYTES = 16;

export type AcceptorStep =
  | { readonly type: "ignored" }
  | { readonly type: "reply"; readonly packet: Buffer }
  | { readonly type: "established"; readonly terms: Terms };

/** The end that answers INIT. It keeps nothing: the terms travel in a signed cookie. */
export class Acceptor {
  private readonly secret: Buffer;

  constructor(private readonly draw: Draw) {
    this.secret = encodeWords(draw(), draw(), draw(), draw());
  }

  /**
   * A cookie is good only from the `peer` that it was given to, and only beside the association
   * that this peer had then. That does the work of §5.2's tie-tags: a peer that has restarted
   * replaces its `current` association, and an old cookie does not.
   */
  receive(packet: Packet, nowMs: number, peer: string, current?: Terms): AcceptorStep {
    const context = [peer, packet.peerPort, packet.localPort, current?.localTag ?? 0].join(" ");
    switch (packet.chunks[0][0]) {
      case ChunkType.init:
        return this.answerInit(packet, nowMs, context);
      case ChunkType.cookieEcho:
        return this.openCookie(packet, nowMs, context);
      default:
        return { type: "ignored" };
    }
  }

  private answerInit(packet: Packet, nowMs: number, context: string): AcceptorStep {
    const init = readInit(packet.chunks[0]);
    if (init === undefined || packet.tag !== 0 || packet.chunks.length > 1) {
      return { type: "ignored" };
    }
    const { peerTag, peerTsn, peerWindowBytes, streams } = init.terms;
    const [tag, tsn] = [this.draw(), this.draw()];
    const fields = encodeWords(nowMs, tag, tsn, peerTag, peerTsn, peerWindowBytes, streams);
    const cookie = encodeItem(
      Parameter.cookie,
      Buffer.concat([fields, this.sign(fields, context)]),
    );
    const reports = init.unrecognized
      .filter((parameter) => parameter.length <= REPORTED_PARAMETER_BYTES_MAX)
      .slice(0, REPORTED_PARAMETERS_MAX)
      .map((parameter) => encodeItem(Parameter.unrecognized, parameter));
    const answer = encodeInit(ChunkType.initAck, tag, tsn, [...reports, cookie]);
    return { type: "reply", packet: encodePacket(packet, peerTag, answer) };
  }

  private openCookie(packet: Packet, nowMs: number, context: string): AcceptorStep {
    const cookie = packet.chunks[0].subarray(ITEM_HEADER_BYTES);
    if (cookie.length !== COOKIE_FIELDS_BYTES + COOKIE_MAC_BYTES) return { type: "ignored" };
    const fields = cookie.subarray(0, COOKIE_FIELDS_BYTES);
    const terms = {
      localPort: packet.localPort,
      peerPort: packet.peerPort,
      localTag: fields.readUInt32BE(4),
      localTsn: fields.readUInt32BE(8),
      peerTag: fields.readUInt32BE(12),
      peerTsn: fields.readUInt32BE(16),
      peerWindowBytes: fields.readUInt32BE(20),
      streams: fields.readUInt32BE(24),
    };
    const isSigned = timingSafeEqual(cookie.subarray(fields.length), this.sign(fields, context));
    if (!isSigned || packet.tag !== terms.localTag) return { type: "ignored" };
    const lateMs = ((nowMs - fields.readUInt32BE(0)) >>> 0) - COOKIE_LIFE_MS;
    if (lateMs <= 0) return { type: "established", terms };
    const lateUs = Math.min(1_000 * lateMs, 2 ** 32 - 1);
    const error = encodeChunk(
      ChunkType.error,
      encodeItem(ErrorCause.staleCookie, encodeWords(lateUs)),
    );
    return { type: "reply", packet: encodePacket(packet, terms.peerTag, error) };
  }

  private sign(fields: Buffer, context: string): Buffer {
    const hmac = createHmac("sha256", this.secret).update(fields).update(context);
    return hmac.digest().subarray(0, COOKIE_MAC_BYTES);
  }
}
