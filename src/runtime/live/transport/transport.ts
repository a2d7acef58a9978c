import type { Instruments } from "../../../kernel/instruments.js";
import type { Links, Log } from "../../../kernel/node.js";
import type { LinkPlan } from "../../../scenario/plan.js";
import type { Address } from "../../../scenario/address.js";

export interface LinkEvents {
  /** The messages of one datagram or SCTP write. The transport never reuses their bytes. */
  onMessages(peer: string, messages: readonly Uint8Array[]): void;
  onPeerUp(peer: string): void;
  /** A peer that has restarted is reported down, then up. */
  onPeerDown(peer: string): void;
}

export interface TransportOptions {
  readonly node: string;
  /** The same in all nodes of one variant of one run, so that a stranger's datagram is dropped. */
  readonly networkId: string;
  /** One UDP port carries all of the node's links, SCTP too. Port 0 takes a free one. */
  readonly listen: Address;
  /** The links that this node is an end of. Their impairments are not applied here. */
  readonly links: readonly LinkPlan[];
  readonly instruments: Instruments;
  readonly log: Log;
  readonly events: LinkEvents;
  /** Scales every liveness time. Both ends of a link need the same; only tests change it. */
  readonly tickMs?: number;
}

/** All links of one live node. What is sent in one turn of the event loop travels together. */
export interface Transport extends Links {
  readonly port: number;
  /** Where to find a peer that this node dials; it keeps trying. The other end only answers. */
  dial(peer: string, address: Address): void;
  /** While cut, nothing passes either way, heartbeats included. */
  setCut(peer: string, cut: boolean): void;
  close(): Promise<void>;
}
