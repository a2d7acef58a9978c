import type { InstrumentRegistry, Metric } from "../../../../../src/kernel/instruments.js";
import type { Log } from "../../../../../src/kernel/node.js";
import type { LinkEvents } from "../../../../../src/runtime/live/transport/transport.js";
import type { LinkPlan } from "../../../../../src/scenario/plan.js";

export const TRANSPORTS = ["udp", "sctp"] as const;

export function linkPlan(from: string, to: string, transport: LinkPlan["transport"]): LinkPlan {
  return { from, to, transport, kind: "s1", delayMs: 0, jitterMs: 0, loss: 0 };
}

/** A message that says its own number, and whose other bytes follow from that. */
export function numbered(number: number, bytes = 34): Buffer {
  const message = Buffer.alloc(bytes, number % 251);
  message.writeUInt32BE(number);
  return message;
}

export function range(count: number, first = 0): number[] {
  return Array.from({ length: count }, (_, index) => first + index);
}

/** Stands in for a node, and keeps all that its links tell it. */
export class Probe implements LinkEvents {
  /** "up PEER" and "down PEER". */
  readonly changes: string[] = [];
  readonly messages: { peer: string; bytes: Uint8Array }[] = [];
  readonly logged: string[] = [];
  readonly log: Log = {
    info: (message, fields) => this.logged.push(`${message} ${JSON.stringify(fields)}`),
    warn: (message, fields) => this.log.info(message, fields),
  };
  react?: (peer: string, message: Uint8Array) => void;
  private readonly up = new Set<string>();

  constructor(readonly instruments: InstrumentRegistry) {}

  get numbers(): number[] {
    return this.messages.map(({ bytes }) => Buffer.from(bytes).readUInt32BE());
  }

  isUp(peer: string): boolean {
    return this.up.has(peer);
  }

  total(metric: Metric): number {
    const readings = this.instruments.read().filter(({ name }) => name === metric.name);
    return readings.reduce((sum, { value }) => sum + Number(value), 0);
  }

  onMessages(peer: string, messages: readonly Uint8Array[]): void {
    if (!this.up.has(peer)) throw new Error(`a message from ${peer}, which is not up`);
    for (const bytes of messages) {
      this.messages.push({ peer, bytes });
      this.react?.(peer, bytes);
    }
  }

  onPeerUp(peer: string): void {
    this.up.add(peer);
    this.changes.push(`up ${peer}`);
  }

  onPeerDown(peer: string): void {
    this.up.delete(peer);
    this.changes.push(`down ${peer}`);
  }
}
