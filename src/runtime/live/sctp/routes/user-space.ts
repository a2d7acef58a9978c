// Joins the association of ../protocol/ to a socket that carries bare SCTP packets.
import type { Remote } from "../../udp.js";
import type { ConnectionEvents, OnConnection, RouteName, SctpConnection } from "../connection.js";
import { failureOf, type FailureReason, type Place, SctpFailure } from "../failure.js";
import { Acceptor, Initiator, type Terms } from "../protocol/handshake.js";
import type { SendResult } from "../protocol/limits.js";
import {
  ChunkType,
  encodeChunk,
  encodeItem,
  encodePacket,
  ErrorCause,
  type Packet,
  readPacket,
} from "../protocol/packet.js";
import { answerStray } from "../protocol/stray.js";
import { STANDARD_TUNING } from "../protocol/tuning.js";
import { drawRandom, TimedAssociation } from "../timed-association.js";
import { type Admission, type Endpoint, kernelHasSctp } from "./route.js";

export interface PacketSocket {
  readonly route: RouteName;
  /** The SCTP port of this end. */
  readonly port: number;
  /** `from` has the peer's UDP port, or 0. Errors are the system's, mostly from ICMP. */
  start(onPacket: (bytes: Buffer, from: Remote) => void, onError: (error: Error) => void): void;
  /** Never throws. A socket that was opened for one peer takes no `to`. */
  send(packet: Buffer, to?: Remote): void;
  close(): void;
}

class UserSpaceConnection implements SctpConnection {
  readonly route: RouteName;
  readonly peer: Remote;
  readonly streams: number;
  readonly association: TimedAssociation;
  private events: ConnectionEvents | undefined;
  private flushing: NodeJS.Immediate | undefined;
  private readonly ended: Promise<boolean>;

  constructor(
    socket: PacketSocket,
    peer: Endpoint,
    to: Remote | undefined,
    terms: Terms,
    release: () => void,
  ) {
    this.route = socket.route;
    this.peer = { address: peer.address, port: terms.peerPort };
    this.streams = terms.streams;
    let resolveEnded: (isClean: boolean) => void;
    this.ended = new Promise((resolve) => (resolveEnded = resolve));
    this.association = new TimedAssociation(terms, STANDARD_TUNING, peer.payloadProtocol, {
      transmit: (packet) => socket.send(packet, to),
      deliver: (message, stream) => this.events?.onMessage(message, stream),
      ended: (ending) => {
        release();
        resolveEnded(ending === "closed");
        this.events?.onDown(ending === "closed" ? undefined : failure(ending, this.route, peer));
      },
    });
  }

  get backlogBytes(): number {
    return this.association.backlogBytes;
  }

  /** `packet` is the last of the handshake, and may hold DATA too. */
  start(onConnection: OnConnection, packet: Packet): void {
    this.events = onConnection(this);
    this.receive(packet);
  }

  receive(packet: Packet): void {
    this.association.receive(packet);
    this.flushSoon();
  }

  send(message: Uint8Array, stream: number): SendResult {
    this.flushSoon();
    return this.association.send(message, stream);
  }

  setPaused(isPaused: boolean): void {
    this.association.setPaused(isPaused);
    this.flushSoon();
  }

  close(): Promise<boolean> {
    this.association.shutDown();
    this.setPaused(false);
    return this.ended;
  }

  private flushSoon(): void {
    this.flushing ??= setImmediate(() => {
      this.flushing = undefined;
      this.association.flush();
    });
  }
}

/** How a local kernel's ABORTs show. On loopback they have no checksum, and so seem like silence. */
const SIGNS_OF_OWN_KERNEL: readonly FailureReason[] = [
  "refused",
  "no-answer",
  "peer-aborted",
  "peer-restarted",
];

function failure(reason: FailureReason, route: RouteName, place: Place): SctpFailure {
  const isOwnKernel = route === "raw" && SIGNS_OF_OWN_KERNEL.includes(reason) && kernelHasSctp();
  return new SctpFailure(isOwnKernel ? "kernel-aborts-raw" : reason, route, place);
}

/** Takes over the socket, which must be for this one peer, and closes it in the end. */
export function connectOver(
  socket: PacketSocket,
  peer: Endpoint,
  onConnection: OnConnection,
  signal: AbortSignal,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const initiator = new Initiator({ localPort: socket.port, peerPort: peer.port }, drawRandom);
    let connection: UserSpaceConnection | undefined;
    let timer: NodeJS.Timeout | undefined;
    const request = (waitMs = STANDARD_TUNING.rtoMsInitial): void => {
      clearTimeout(timer);
      timer = setTimeout(request, waitMs, Math.min(2 * waitMs, STANDARD_TUNING.rtoMsMax));
      socket.send(initiator.request);
    };
    const stopAsking = (): void => {
      clearTimeout(timer);
      signal.removeEventListener("abort", giveUp);
    };
    const fail = (cause: SctpFailure): void => {
      stopAsking();
      socket.close();
      reject(cause);
    };
    const giveUp = (): void => fail(failure("no-answer", socket.route, peer));

    const onPacket = (bytes: Buffer): void => {
      const packet = readPacket(bytes);
      if (packet === undefined) return;
      if (connection !== undefined) return connection.receive(packet);
      const step = initiator.receive(packet);
      if (step.type === "answered") request();
      else if (step.type === "refused") fail(failure("refused", socket.route, peer));
      else if (step.type === "established") {
        stopAsking();
        connection = new UserSpaceConnection(socket, peer, undefined, step.terms, () =>
          socket.close(),
        );
        connection.start(onConnection, packet);
        resolve();
      }
    };
    const onError = (error: Error): void => {
      // A full buffer is a lost packet.
      if (!("syscall" in error)) return;
      const cause = failureOf(error, socket.route, peer);
      if (connection === undefined) {
        if (cause.reason !== "system-error") fail(cause);
      } else if (cause.reason === "udp-port-closed" || cause.reason === "peer-has-no-sctp") {
        // These two count as an ABORT: RFC 6951 §5.5 and RFC 9260 §10.
        connection.association.end("peer-aborted");
      }
    };
    if (signal.aborted) return giveUp();
    signal.addEventListener("abort", giveUp);
    socket.start(onPacket, onError);
    request();
  });
}

/** Answers any number of peers on one socket. */
export function listenOver(socket: PacketSocket, local: Endpoint, admission: Admission): void {
  const acceptor = new Acceptor(drawRandom);
  const connections = new Map<string, UserSpaceConnection>();

  const admit = (terms: Terms, packet: Packet, from: Remote, key: string): void => {
    connections.get(key)?.association.end("peer-restarted");
    if (!admission.hasRoom()) {
      const abort = encodeChunk(ChunkType.abort, encodeItem(ErrorCause.outOfResource));
      return socket.send(encodePacket(terms, terms.peerTag, abort), from);
    }
    const peer = { ...local, host: from.address, address: from.address, port: terms.peerPort };
    const release = (): void => void connections.delete(key);
    const connection = new UserSpaceConnection(socket, peer, from, terms, release);
    connections.set(key, connection);
    connection.start(admission.onConnection, packet);
  };

  const onPacket = (bytes: Buffer, from: Remote): void => {
    const packet = readPacket(bytes);
    if (packet === undefined) return;
    const key = `${from.address} ${from.port} ${packet.peerPort} ${packet.localPort}`;
    const connection = connections.get(key);
    if (connection?.association.owns(packet) === true) return connection.receive(packet);
    const type = packet.chunks[0][0];
    const isHandshake = type === ChunkType.init || type === ChunkType.cookieEcho;
    if (isHandshake && packet.localPort === socket.port) {
      const step = acceptor.receive(packet, performance.now(), key, connection?.association.terms);
      if (step.type === "reply") socket.send(step.packet, from);
      else if (step.type === "established") admit(step.terms, packet, from, key);
    } else if (connection === undefined) {
      const answer = answerStray(packet);
      if (answer !== undefined) socket.send(answer, from);
    }
  };
  // An error on a shared socket names no peer. Each association finds out by its own timers.
  socket.start(onPacket, () => undefined);
}
