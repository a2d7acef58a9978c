import type { Counter, Instruments } from "../../../kernel/instruments.js";
import { runtimeMetrics } from "../../../kernel/runtime-metrics.js";
import { isSchemeMessage } from "../../../protocol/wires.js";
import { MESSAGE_BYTES_MAX, type SendResult } from "../sctp/protocol/limits.js";
import { streamOf } from "./streams.js";

export interface S1Events {
  onMessage(peer: string, message: Uint8Array): void;
  onPeerUp(peer: string): void;
  onPeerDown(peer: string): void;
}

export interface Association {
  /** 0 while it is down. */
  readonly streams: number;
  readonly backlogBytes: number;
  send(message: Uint8Array, stream: number): SendResult;
}

/** Sends on the associations that share one `peer` label, and keeps their link metrics. */
export class S1Meter {
  readonly associations = new Set<Association>();
  readonly received: Counter;
  private readonly sent: Counter;
  private readonly refused: Counter;

  constructor(instruments: Instruments, peer: string) {
    const sum = (read: (association: Association) => number) => (): number =>
      [...this.associations].reduce((total, each) => total + read(each), 0);
    const backlog = sum(({ backlogBytes }) => backlogBytes);
    const up = sum(({ streams }) => Number(streams > 0));
    instruments.gauge(runtimeMetrics.sendQueue, backlog, { peer });
    instruments.gauge(runtimeMetrics.linkUp, () => Math.min(1, up()), { peer });
    this.received = instruments.counter(runtimeMetrics.messagesReceived, { peer });
    this.sent = instruments.counter(runtimeMetrics.messagesSent, { peer });
    this.refused = instruments.counter(runtimeMetrics.sendErrors, { peer });
  }

  /** Says whether the message was queued. A scheme's own never is: the peer would not know it. */
  send(association: Association, message: Uint8Array): boolean {
    const { streams } = association;
    if (streams === 0 || isSchemeMessage(message)) return false;
    const fits = message.length > 0 && message.length <= MESSAGE_BYTES_MAX;
    const result = fits ? association.send(message, streamOf(message, streams)) : "backlog-full";
    if (result === "queued") this.sent.add();
    else if (result === "backlog-full") this.refused.add();
    return result === "queued";
  }
}
