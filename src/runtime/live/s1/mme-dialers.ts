import type { Instruments } from "../../../kernel/instruments.js";
import type { Log, Obstacle } from "../../../kernel/node.js";
import type { MmeAddress } from "../../../nodes/settings.js";
import { formatAddress } from "../../../scenario/address.js";
import { S1AP_PAYLOAD_PROTOCOL } from "../sctp/connection.js";
import { type DialStatus, SctpDialer } from "../sctp/dial.js";
import { type Association, type S1Events, S1Meter } from "./s1-meter.js";

/** An MME that is just starting answers within this time. */
const PATIENCE_MS = 4_000;

interface Dialled extends Association {
  readonly dialer: SctpDialer;
  readonly meter: S1Meter;
  streams: number;
  /** The last failure that was logged, so that each redial does not repeat it. */
  logged: string | undefined;
}

/** The likely cause, and what became of the other routes that `auto` tried. */
function explain(status: Extract<DialStatus, { failure: unknown }>): string {
  const tried = "passedOver" in status ? status.passedOver : [];
  const others = tried.filter(({ message }) => message !== status.failure.message);
  const routes = others.map(({ route, message }) => `\n  Route ${route ?? ""}: ${message}`);
  const { route, message } = status.failure;
  return others.length === 0
    ? message
    : `${message}\n  That was the ${route ?? ""} route.${routes.join("")}`;
}

/** A node's associations to external MMEs. Each is dialled again and again until it is hung up. */
export class MmeDialers {
  private readonly dialled = new Map<string, Dialled>();
  private readonly meters = new Map<string, S1Meter>();
  private readonly closing = new Set<Promise<unknown>>();

  constructor(
    private readonly instruments: Instruments,
    private readonly log: Log,
    private readonly events: S1Events,
  ) {}

  /** `mme` names the association's metrics, where several go to one MME. */
  dial(peer: string, address: MmeAddress, mme = peer): void {
    if (this.dialled.has(peer)) return;
    const meter = this.meters.get(mme) ?? new S1Meter(this.instruments, mme);
    this.meters.set(mme, meter);
    const isWanted = (): boolean => this.dialled.get(peer) === link;
    const dialer = new SctpDialer(
      { ...address, payloadProtocol: S1AP_PAYLOAD_PROTOCOL },
      {
        onStatus: (status) => {
          if (isWanted()) this.onStatus(peer, link, status);
        },
        onMessage: (message) => {
          meter.received.add();
          if (isWanted()) this.events.onMessage(peer, message);
        },
      },
    );
    const link: Dialled = {
      dialer,
      meter,
      streams: 0,
      logged: undefined,
      get backlogBytes() {
        return dialer.backlogBytes;
      },
      send: (message, stream) => dialer.send(message, stream),
    };
    meter.associations.add(link);
    this.dialled.set(peer, link);
  }

  send(peer: string, message: Uint8Array): boolean {
    const link = this.dialled.get(peer);
    return link?.meter.send(link, message) ?? false;
  }

  /** Shuts the association down, with no further event. */
  hangUp(peer: string): void {
    const link = this.dialled.get(peer);
    if (link === undefined) return;
    this.dialled.delete(peer);
    link.meter.associations.delete(link);
    const closed = link.dialer.close().finally(() => this.closing.delete(closed));
    this.closing.add(closed);
  }

  async close(): Promise<void> {
    for (const peer of [...this.dialled.keys()]) this.hangUp(peer);
    await Promise.all(this.closing);
  }

  statusOf(peer: string): DialStatus | undefined {
    return this.dialled.get(peer)?.dialer.status;
  }

  obstacle(): Obstacle | undefined {
    for (const { dialer } of this.dialled.values()) {
      const { status } = dialer;
      if (status.type === "failed") return { message: explain(status), patienceMs: 0 };
      if (status.type === "retrying") return { message: explain(status), patienceMs: PATIENCE_MS };
    }
    return undefined;
  }

  private onStatus(peer: string, link: Dialled, status: DialStatus): void {
    const wasUp = link.streams > 0;
    link.streams = status.type === "up" ? status.streams : 0;
    if ("failure" in status && status.failure.message !== link.logged) {
      link.logged = status.failure.message;
      this.log.warn(link.logged, { peer });
    }
    if (wasUp) this.events.onPeerDown(peer);
    if (status.type !== "up") return;
    const { route, streams, peer: remote } = status;
    const address = formatAddress({ host: remote.address, port: remote.port });
    link.logged = undefined;
    this.log.info("link up", { peer, address, route, streams });
    this.events.onPeerUp(peer);
  }
}
