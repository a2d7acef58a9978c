import type { Counter } from "../../kernel/instruments.js";
import { MESSAGE_BYTES_MAX, type NodeEnv } from "../../kernel/node.js";
import { decodePdu, encodePdu, type Pdu, type PduSent } from "../../protocol/codec.js";
import { nodeMetrics } from "../metrics.js";

export const DISCARD_REASONS = ["malformed", "unexpected", "integrity", "overflow"] as const;
type DiscardReason = (typeof DISCARD_REASONS)[number];

export interface Sender {
  send<Kind extends keyof PduSent>(peer: string, kind: Kind, body: PduSent[Kind]): void;
}

/** A node's links in terms of messages, and its count of those that it could not use. */
export class Messenger implements Sender {
  private readonly discarded: Record<DiscardReason, Counter>;

  constructor(private readonly env: NodeEnv) {
    const counter = (reason: DiscardReason): Counter =>
      env.instruments.counter(nodeMetrics.discarded, { reason });
    this.discarded = {
      malformed: counter("malformed"),
      unexpected: counter("unexpected"),
      integrity: counter("integrity"),
      overflow: counter("overflow"),
    };
  }

  send<Kind extends keyof PduSent>(peer: string, kind: Kind, body: PduSent[Kind]): void {
    this.sendBytes(peer, encodePdu(kind, body));
  }

  sendBytes(peer: string, message: Uint8Array): void {
    if (message.length > MESSAGE_BYTES_MAX) this.discard("overflow");
    else this.env.links.send(peer, message);
  }

  decode(message: Uint8Array): Pdu | undefined {
    const pdu = decodePdu(message);
    if (pdu === undefined) this.discard("malformed");
    return pdu;
  }

  discard(reason: DiscardReason): void {
    this.discarded[reason].add();
  }
}
