import { MESSAGE_BYTES_MAX } from "../../kernel/node.js";
import type { Extension } from "../../protocol/messages/common.js";
import type { Relayed } from "../../protocol/messages/s10.js";
import type { MmeCore } from "./core.js";
import type { MmeMessage, Routes } from "./routes.js";

/** How a message got here. */
export interface Origin {
  readonly source: string;
  /** The link that it came by: the source itself, except in a site tree. */
  readonly via: string;
  readonly stamps: readonly Extension[];
}

/** Two nodes' names and the framing. */
const RELAYED_FIELDS_BYTES = 40;
/** So many bytes of stamps from each of the four sites that may pass a request on leave it room. */
const SITE_STAMP_BYTES = MESSAGE_BYTES_MAX / 5;
const NO_STAMPS: readonly Extension[] = [];

/** Passes on what is meant for another site of the tree, and delivers the rest. */
export class Relay {
  constructor(
    private readonly core: MmeCore,
    private readonly routes: Routes,
    private readonly deliver: (origin: Origin, pdu: MmeMessage) => void,
  ) {}

  receive(peer: string, message: Uint8Array): void {
    const { site } = this.core;
    const pdu = this.routes.channelOf(peer).read(peer, message);
    if (pdu === undefined) return;
    if (pdu.kind === "relayed") return this.onRelayed(peer, pdu.body, message);
    const routed = this.routes.isTree && this.routes.isEnb(peer);
    const destination = routed ? this.routes.addresseeOf(pdu) : site.name;
    const hop = routed ? this.routes.nextHop(destination) : undefined;
    if (hop === undefined) return this.deliver({ source: peer, via: peer, stamps: NO_STAMPS }, pdu);
    const isRequest = pdu.kind === "initialUeMessage";
    const stamps = isRequest ? this.withOwnStamps(NO_STAMPS, peer, message) : NO_STAMPS;
    this.routes.send(hop, "relayed", { source: peer, destination, pdu: message, stamps });
  }

  private onRelayed(via: string, relayed: Relayed, message: Uint8Array): void {
    const { messenger, site } = this.core;
    const { source, destination, stamps = NO_STAMPS } = relayed;
    if (!this.routes.isTree || !this.routes.isMme(via)) return messenger.discard("unexpected");
    if (destination === site.name) {
      const pdu = this.routes.channelOf(source).read(source, relayed.pdu);
      if (pdu !== undefined) this.deliver({ source, via, stamps }, pdu);
      return;
    }
    const hop = this.routes.nextHop(destination);
    if (hop === undefined || hop === via) return messenger.discard("unexpected");
    if (this.routes.isEnb(hop)) return messenger.sendBytes(hop, relayed.pdu);
    if (stamps.length === 0) return messenger.sendBytes(hop, message);
    const { pdu } = relayed;
    const onward = { source, destination, pdu, stamps: this.withOwnStamps(stamps, via, pdu) };
    this.routes.send(hop, "relayed", onward);
  }

  /**
   * A request that grows too long ends the run only if this site's schemes took more than their
   * share. Otherwise it came that way from a peer, and is discarded like any message that is too long.
   */
  private withOwnStamps(earlier: readonly Extension[], from: string, pdu: Uint8Array): Extension[] {
    const { parts } = this.core;
    const own = parts.gather((hooks) => hooks.stamp?.(from));
    const stamps = [...earlier, ...own];
    const ownBytes = own.reduce((sum, { payload }) => sum + payload.length, 0);
    if (ownBytes <= SITE_STAMP_BYTES) return stamps;
    return parts.together(stamps, "a relayed request", pdu.length + RELAYED_FIELDS_BYTES);
  }
}
