import type { Counter, Instruments } from "../../../kernel/instruments.js";
import { type Log, MESSAGE_BYTES_MAX } from "../../../kernel/node.js";
import { runtimeMetrics } from "../../../kernel/runtime-metrics.js";
import type { CreateCarrier } from "./carrier.js";
import { Session, type SessionTerms } from "./session.js";
import { type Remote, remoteKey } from "../udp.js";
import type { NodeSocket } from "./socket.js";
import type { LinkEvents } from "./transport.js";

/** What all links of a node share. */
export interface LinkContext {
  readonly networkId: string;
  readonly tickMs: number;
  readonly socket: Pick<NodeSocket, "send" | "resolve">;
  readonly instruments: Instruments;
  readonly log: Log;
  readonly events: LinkEvents;
  /** The links that have a session, by `remoteKey`. */
  readonly routes: Map<string, Link>;
  /** Has `flush` called on the link at the end of this turn of the event loop. */
  flushSoon(link: Link): void;
}

const COUNTERS = [
  "messagesSent",
  "messagesReceived",
  "messagesImpaired",
  "datagramsSent",
  "datagramsLost",
  "sendErrors",
] as const;
type LinkCounters = Readonly<Record<(typeof COUNTERS)[number], Counter>>;

/** The way to one peer as the node sees it: up or down, across any number of sessions. */
export class Link {
  readonly counters: LinkCounters;
  session: Session | undefined;
  cut = false;
  private up = false;
  private flushDue = false;
  private hasWarned = false;

  constructor(
    readonly peer: string,
    readonly dials: boolean,
    private readonly createCarrier: CreateCarrier,
    private readonly context: LinkContext,
  ) {
    const { instruments } = context;
    const labels = { peer };
    this.counters = Object.fromEntries(
      COUNTERS.map((name) => [name, instruments.counter(runtimeMetrics[name], labels)]),
    ) as LinkCounters;
    instruments.gauge(runtimeMetrics.linkUp, () => Number(this.up), labels);
    instruments.gauge(runtimeMetrics.sendQueue, () => this.queuedBytes, labels);
  }

  get queuedBytes(): number {
    return this.session?.carrier.queuedBytes ?? 0;
  }

  send(message: Uint8Array): void {
    if (this.cut) return this.counters.messagesImpaired.add();
    if (!this.up || this.session === undefined) return;
    if (message.length > MESSAGE_BYTES_MAX) return this.sendFailed("the message is too long");
    if (!this.session.carrier.send(message)) return this.sendFailed("the send queue is full");
    this.counters.messagesSent.add();
    this.flushSoon();
  }

  flushSoon(): void {
    if (this.flushDue) return;
    this.flushDue = true;
    this.context.flushSoon(this);
  }

  flush(): void {
    this.flushDue = false;
    this.session?.carrier.flush();
  }

  transmit(datagram: Buffer, to: Remote): void {
    if (this.cut) return;
    this.counters.datagramsSent.add();
    this.context.socket.send(datagram, to, this.afterSend);
  }

  deliver(messages: readonly Uint8Array[]): void {
    if (!this.up) return;
    this.counters.messagesReceived.add(messages.length);
    this.context.events.onMessages(this.peer, messages);
  }

  openSession(terms: SessionTerms): Session {
    const key = remoteKey(terms.remote);
    this.closeSession("the peer has started afresh");
    this.context.routes.get(key)?.closeSession("another node has taken the peer's address");
    this.context.routes.set(key, this);
    return (this.session = new Session(this, terms, this.createCarrier));
  }

  reportUp(): void {
    this.up = true;
    this.hasWarned = false;
    this.context.log.info("link up", { peer: this.peer });
    this.context.events.onPeerUp(this.peer);
  }

  closeSession(reason: string): void {
    const { session } = this;
    if (session === undefined) return;
    this.session = undefined;
    this.context.routes.delete(remoteKey(session.terms.remote));
    session.countLost();
    session.carrier.stop?.();
    if (!this.up) return;
    this.up = false;
    this.context.log.info("link down", { peer: this.peer, reason });
    this.context.events.onPeerDown(this.peer);
  }

  /** Tells the peer, but not this node, that the link is over. */
  close(): void {
    this.up = false;
    this.session?.end("closed");
  }

  // A dial that cannot leave, for want of a route say, costs the run nothing.
  private readonly afterSend = (error: Error | null): void => {
    if (error !== null && this.up) this.sendFailed(error.message);
  };

  private sendFailed(reason: string): void {
    this.counters.sendErrors.add();
    if (this.hasWarned) return;
    this.hasWarned = true;
    this.context.log.warn("a send failed; further ones are only counted", {
      peer: this.peer,
      reason,
    });
  }
}
