import type { Remote } from "../udp.js";
import type { SctpFailure } from "./failure.js";
import type { SendResult } from "./protocol/limits.js";
import type { MmeAddress, SCTP_ROUTES } from "../../../nodes/settings.js";

export const S1AP_PAYLOAD_PROTOCOL = 18;

export type RouteName = (typeof SCTP_ROUTES)[number];

/** Where to dial or listen, and how. */
export interface SctpOptions extends MmeAddress {
  /** Put on every message that is sent. Any is accepted. */
  readonly payloadProtocol: number;
}

/** One association, the same on every route. */
export interface SctpConnection {
  readonly route: RouteName;
  /** Its address and SCTP port. */
  readonly peer: Remote;
  /** How many streams the peer has agreed to take. */
  readonly streams: number;
  /** Bytes that were queued, and that the peer (or, on that route, the kernel) has not taken. */
  readonly backlogBytes: number;
  /**
   * Queues one message, which leaves at the end of this turn of the event loop. It is not copied,
   * and must not change afterwards. Throws for a stream that is not below `streams`, and for a
   * message that is empty or longer than 65,536 bytes.
   */
  send(message: Uint8Array, stream: number): SendResult;
  /** Stops or resumes reading. The peer is held back once the receive window is full. */
  setPaused(isPaused: boolean): void;
  /** Reads on, delivers the backlog and shuts down. False if that failed, stalled or took 30 s. */
  close(): Promise<boolean>;
}

export interface ConnectionEvents {
  /** The bytes are never reused. */
  onMessage(message: Uint8Array, stream: number): void;
  /** Called once, and last. There is no failure after a `close` that went well. */
  onDown(failure: SctpFailure | undefined): void;
}

/** Is given each new association, before its first message. */
export type OnConnection = (connection: SctpConnection) => ConnectionEvents;
