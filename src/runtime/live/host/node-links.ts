import type { Instruments } from "../../../kernel/instruments.js";
import type { Links, Log, Obstacle } from "../../../kernel/node.js";
import type { Address } from "../../../scenario/address.js";
import type { LinkPlan } from "../../../scenario/plan.js";
import type { Capture } from "../../capture/capture.js";
import { localAddressTowards } from "../s1/local-address.js";
import type { MmeDialers } from "../s1/mme-dialers.js";
import { openTransport } from "../transport/open-transport.js";
import type { LinkEvents, Transport } from "../transport/transport.js";

export interface NodeLinksOptions {
  readonly node: string;
  readonly networkId: string;
  readonly listen: Address;
  /** Those that the node is an end of. */
  readonly links: readonly LinkPlan[];
  /** Of an external MME, whether or not the node has a link to it. */
  readonly mmeAddress: Address | undefined;
  readonly instruments: Instruments;
  readonly log: Log;
  readonly capture: Capture | undefined;
  readonly events: LinkEvents;
}

const wallMs = (): number => performance.timeOrigin + performance.now();

/** All links of a live node: stormbed's own, and plain SCTP to external MMEs. */
export class NodeLinks implements Links {
  /** For each peer, how many things hold its link shut. */
  private readonly cuts = new Map<string, number>();
  /** Undefined once `connect` has opened the links. */
  private heldShut: (() => void)[] | undefined;
  private isClosing = false;

  private constructor(
    private readonly options: NodeLinksOptions,
    private readonly transport: Transport,
    private readonly dialers: MmeDialers | undefined,
    readonly userPlaneAddress: Uint8Array | undefined,
  ) {
    const { links, node } = options;
    this.heldShut = links.map(({ from, to }) => this.cut(from === node ? to : from));
  }

  static async open(options: NodeLinksOptions): Promise<NodeLinks> {
    const { links, instruments, log, events, capture, node } = options;
    const own = links.filter(({ address }) => address === undefined);
    const transport = await openTransport({ ...options, links: own });
    const local = options.mmeAddress && (await localAddressTowards(options.mmeAddress));
    if (own.length === links.length) return new NodeLinks(options, transport, undefined, local);

    const { MmeDialers } = await import("../s1/mme-dialers.js");
    const dialers = new MmeDialers(instruments, log, {
      onPeerUp: (peer) => events.onPeerUp(peer),
      onPeerDown: (peer) => events.onPeerDown(peer),
      onMessage(peer, message) {
        capture?.write(wallMs(), peer, node, message);
        events.onMessages(peer, [message]);
      },
    });
    return new NodeLinks(options, transport, dialers, local);
  }

  get port(): number {
    return this.transport.port;
  }

  get isConnected(): boolean {
    return this.heldShut === undefined;
  }

  connect(peers: readonly (readonly [string, Address])[]): void {
    if (this.heldShut !== undefined) {
      for (const release of this.heldShut) release();
      // A shield dials for each of its eNodeBs.
      const own = this.options.links.some(({ kind }) => kind === "shield")
        ? []
        : this.options.links;
      for (const { to } of own) this.dialMme(to, to);
      this.heldShut = undefined;
    }
    for (const [peer, address] of peers) this.transport.dial(peer, address);
  }

  dialMme(peer: string, mme: string): void {
    const address = this.options.links.find(({ to }) => to === mme)?.address;
    if (address !== undefined && !this.isClosing) this.dialers?.dial(peer, address, mme);
  }

  hangUp(peer: string): void {
    this.dialers?.hangUp(peer);
  }

  send(peer: string, message: Uint8Array): void {
    const { capture, node } = this.options;
    if (this.dialers?.statusOf(peer) === undefined) this.transport.send(peer, message);
    else if (!this.dialers.send(peer, message)) return;
    capture?.write(wallMs(), node, peer, message);
  }

  /** Call the result to mend the link. */
  cut(peer: string): () => void {
    const change = (by: number): void => {
      const count = (this.cuts.get(peer) ?? 0) + by;
      this.cuts.set(peer, count);
      this.transport.setCut(peer, count > 0);
    };
    change(1);
    return () => change(-1);
  }

  obstacle(): Obstacle | undefined {
    return this.dialers?.obstacle();
  }

  /** Shuts the associations to external MMEs down. */
  async hangUpAll(): Promise<void> {
    this.isClosing = true;
    await this.dialers?.close();
  }

  async close(): Promise<void> {
    await Promise.all([this.hangUpAll(), this.transport.close()]);
  }
}
