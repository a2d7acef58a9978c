import type { Batch } from "./datagram.js";

/** What a session offers the carrier of its messages. */
export interface CarrierHost {
  readonly dials: boolean;
  /** Sends a numbered datagram, and empties the batch. */
  sendBatch(batch: Batch): void;
  /** Sends a datagram as it is. */
  transmit(datagram: Buffer): void;
  /** Has `flush` called at the end of this turn of the event loop. */
  flushSoon(): void;
  /** Messages can flow from now on. */
  carrierReady(): void;
  deliver(messages: readonly Uint8Array[]): void;
  /** Ends the session. Not to be called from within `send`. */
  end(reason: string): void;
}

/** Moves the messages of one session: in plain datagrams, or through an SCTP association. */
export interface Carrier {
  /** Bytes that have yet to leave, or to be acknowledged. */
  readonly queuedBytes: number;
  /** Called once, when datagrams are known to pass both ways. */
  start(): void;
  /** False when the queue is full and the message was dropped. */
  send(message: Uint8Array): boolean;
  /** Called at the end of each turn of the event loop in which something was sent. */
  flush(): void;
  /** False when the packet was dropped as unreadable or out of place. */
  receiveSctp?(packet: Buffer): boolean;
  tick?(weight: number): void;
  stop?(): void;
}

export type CreateCarrier = (host: CarrierHost) => Carrier;
