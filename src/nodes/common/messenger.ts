import type { Counter } from "../../kernel/instruments.js";
import { MESSAGE_BYTES_MAX, type NodeEnv } from "../../kernel/node.js";
import {
  isUnreadable,
  type Codec,
  type Message,
  type Unreadable,
} from "../../protocol/messages/codec.js";
import { nodeMetrics } from "../metrics.js";

export const DISCARD_REASONS = ["malformed", "unexpected", "integrity", "overflow"] as const;
type DiscardReason = (typeof DISCARD_REASONS)[number];

export interface Sender<Bodies> {
  send<Kind extends keyof Bodies>(peer: string, kind: Kind, body: Bodies[Kind]): void;
}

/** A node's links, and its count of the messages that it could not use. */
export class Messenger {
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

  sendBytes(peer: string, message: Uint8Array): void {
    if (message.length > MESSAGE_BYTES_MAX) this.discard("overflow");
    else this.env.links.send(peer, message);
  }

  discard(reason: DiscardReason): void {
    this.discarded[reason].add();
  }

  discardUnreadable({ reason }: Unreadable["body"]): void {
    this.discard(reason === "malformed" ? reason : "unexpected");
  }
}

/** The links of one kind, in terms of their messages. */
export class Channel<Bodies> implements Sender<Bodies> {
  constructor(
    private readonly messenger: Messenger,
    readonly codec: Codec<Bodies>,
  ) {}

  send<Kind extends keyof Bodies>(peer: string, kind: Kind, body: Bodies[Kind]): void {
    this.messenger.sendBytes(peer, this.codec.encode(kind, body));
  }

  /** What cannot be understood is counted, and answered where the standard asks for that. */
  read(peer: string, bytes: Uint8Array): Message<Bodies> | undefined {
    const decoded = this.codec.decode(bytes);
    const { answer } = decoded;
    if (answer !== undefined) this.send(peer, answer.kind, answer.body);
    if (!isUnreadable(decoded)) return decoded;
    this.messenger.discardUnreadable(decoded.body);
    return undefined;
  }
}
