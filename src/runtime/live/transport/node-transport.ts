import type { Counter } from "../../../kernel/instruments.js";
import { runtimeMetrics } from "../../../kernel/runtime-metrics.js";
import type { LinkPlan } from "../../../scenario/plan.js";
import { Listener } from "./listener.js";
import type { CreateCarrier } from "./carrier.js";
import { typeOf } from "./datagram.js";
import { Dialer } from "./dialer.js";
import { decodeGreeting, isGreeting, linkIdOf } from "./handshake.js";
import { Link, type LinkContext } from "./link.js";
import { BUSY_TICK_WEIGHT, TICK_MS } from "./liveness.js";
import { type Remote, remoteKey } from "../udp.js";
import type { NodeSocket } from "./socket.js";
import type { Transport, TransportOptions } from "./transport.js";
import type { Address } from "../../../scenario/address.js";

export type TransportSocket = Pick<NodeSocket, keyof NodeSocket>;

/** How long closing waits for queued data to be acknowledged. */
const LINGER_TICKS = 2;

/** Joins a node's links to its socket: routes each datagram, and keeps the links' time. */
export class NodeTransport implements Transport {
  private readonly context: LinkContext;
  private readonly links = new Map<string, Link>();
  private readonly dialers = new Map<string, Dialer>();
  private readonly linksById = new Map<number, { link: Link; end: Dialer | Listener }>();
  private readonly malformed: Counter;
  private readonly ticker: NodeJS.Timeout;
  private unflushed: Link[] = [];
  private closing: Promise<void> | undefined;

  constructor(
    private readonly socket: TransportSocket,
    options: TransportOptions,
    carrierFor: (plan: LinkPlan) => CreateCarrier,
  ) {
    const { networkId, instruments, log, events, tickMs = TICK_MS } = options;
    this.context = {
      networkId,
      instruments,
      log,
      events,
      tickMs,
      socket,
      routes: new Map(),
      flushSoon: (link) => {
        if (this.unflushed.push(link) === 1) setImmediate(this.flush);
      },
    };
    for (const plan of options.links) this.addLink(plan, options.node, carrierFor(plan));
    this.malformed = instruments.counter(runtimeMetrics.datagramsMalformed);
    this.ticker = setInterval(() => this.tick(), tickMs);
    socket.onDatagram((datagram, from) => {
      if (!this.receive(datagram, from)) this.malformed.add();
    });
  }

  get port(): number {
    return this.socket.port;
  }

  send(peer: string, message: Uint8Array): void {
    this.links.get(peer)?.send(message);
  }

  dial(peer: string, address: Address): void {
    if (this.closing === undefined) this.dialers.get(peer)?.dial(address);
  }

  setCut(peer: string, cut: boolean): void {
    const link = this.links.get(peer);
    if (link === undefined || link.cut === cut) return;
    link.flush();
    link.cut = cut;
    if (!cut) this.dialers.get(peer)?.dialNow();
  }

  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  private addLink(plan: LinkPlan, node: string, createCarrier: CreateCarrier): void {
    const dials = plan.from === node;
    const link = new Link(dials ? plan.to : plan.from, dials, createCarrier, this.context);
    const id = linkIdOf(plan);
    const end = dials ? new Dialer(link, id, this.context) : new Listener(link, this.context);
    this.links.set(link.peer, link);
    this.linksById.set(id, { link, end });
    if (end instanceof Dialer) this.dialers.set(link.peer, end);
  }

  private receive(datagram: Buffer, from: Remote): boolean {
    const type = typeOf(datagram);
    if (type === undefined) return false;
    if (isGreeting(type)) return this.receiveGreeting(datagram, from);
    const link = this.context.routes.get(remoteKey(from));
    if (link?.session === undefined) return false;
    if (type !== "sctp") return link.session.receive(type, datagram);
    return link.cut || (link.session.carrier.receiveSctp?.(datagram) ?? false);
  }

  private receiveGreeting(datagram: Buffer, from: Remote): boolean {
    const greeting = decodeGreeting(datagram, this.context.networkId);
    const known = greeting && this.linksById.get(greeting.linkId);
    if (greeting === undefined || known === undefined) return false;
    return known.link.cut || this.closing !== undefined || known.end.receive(greeting, from);
  }

  private readonly flush = (): void => {
    const links = this.unflushed;
    this.unflushed = [];
    for (const link of links) link.flush();
  };

  private tick(): void {
    const weight = this.socket.hasCaughtUp() ? 1 : BUSY_TICK_WEIGHT;
    for (const link of this.links.values()) link.session?.tick(weight);
    for (const dialer of this.dialers.values()) dialer.tick();
  }

  private async shutDown(): Promise<void> {
    clearInterval(this.ticker);
    for (const dialer of this.dialers.values()) dialer.stop();
    this.flush();
    const links = [...this.links.values()];
    const lingerUntilMs = performance.now() + LINGER_TICKS * this.context.tickMs;
    while (links.some((link) => link.queuedBytes > 0) && performance.now() < lingerUntilMs) {
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
    for (const link of links) link.close();
    await this.socket.close();
  }
}
