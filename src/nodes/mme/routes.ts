import type { Codec, Message } from "../../protocol/messages/codec.js";
import type { S1Bodies } from "../../protocol/messages/s1.js";
import type { S10Bodies } from "../../protocol/messages/s10.js";
import type { ServiceBodies } from "../../protocol/messages/service.js";
import type { Wire } from "../../protocol/messages/wire.js";
import { Channel, type Messenger, type Sender } from "../common/messenger.js";
import type { MmeSite, NetworkSettings } from "../settings.js";
import { directoryOf, type Directory, type Place } from "./directory.js";

/** An MME UE S1AP ID carries its MME's code above these bits, so any site can route by it. */
export const CONNECTION_ID_SPACE = 2 ** 24;

/** All that an MME sends and receives. Whom it is for decides which of these a message may be. */
export type MmeBodies = S1Bodies & S10Bodies & ServiceBodies;
export type MmeMessage = Message<MmeBodies>;

/** Who is where. A pool member has a link to everyone; a site, only to its neighbours. */
export class Routes implements Sender<MmeBodies> {
  readonly isTree: boolean;
  private readonly channels: Record<"s1" | "s10" | "service", Channel<MmeBodies>>;
  private readonly directory: Directory;
  private readonly own: Place | undefined;
  /** The neighbouring MMEs whose links do not work. */
  private readonly down = new Set<string>();

  constructor(
    network: NetworkSettings,
    private readonly site: MmeSite,
    messenger: Messenger,
    wire: Wire,
  ) {
    // Each codec refuses the messages of the other links.
    const channel = (link: keyof Routes["channels"]): Channel<MmeBodies> =>
      new Channel(messenger, wire[link] as unknown as Codec<MmeBodies>);
    this.channels = { s1: channel("s1"), s10: channel("s10"), service: channel("service") };
    this.isTree = site.tier !== "pool";
    this.directory = directoryOf(network);
    this.own = this.directory.places.get(site.name);
    for (const { name, parent } of network.mmes) {
      const linked = this.isTree
        ? parent === site.name || name === site.parent
        : name !== site.name;
      if (linked) this.down.add(name);
    }
  }

  get allNeighboursUp(): boolean {
    return this.down.size === 0;
  }

  setLink(peer: string, up: boolean): void {
    if (up) this.down.delete(peer);
    else if (this.isMme(peer)) this.down.add(peer);
  }

  /** False if the first link on the way is known to be down. */
  mayReach(mme: string): boolean {
    return !this.down.has(this.nextHop(mme) ?? mme);
  }

  isEnb(name: string): boolean {
    return this.directory.places.get(name)?.isEnb === true;
  }

  isMme(name: string): boolean {
    return this.directory.places.get(name)?.isEnb === false;
  }

  /** The process that hosts an MME code. */
  siteOf(mmeCode: number): string | undefined {
    return this.directory.siteOfCode.get(mmeCode);
  }

  nextHop(destination: string): string | undefined {
    const place = this.isTree ? this.directory.places.get(destination) : undefined;
    if (place === undefined || place === this.own) return undefined;
    for (let at: Place | undefined = place; at !== undefined; at = at.parent) {
      if (at.parent === this.own) return at.name;
    }
    return this.own?.parent?.name;
  }

  /** The site that a message from this site's own eNodeB is meant for. */
  addresseeOf({ kind, body }: MmeMessage): string {
    let code: number | undefined;
    if (kind === "initialUeMessage") code = body.sTmsi?.mmeCode;
    else if ("mmeUeId" in body && body.mmeUeId !== undefined) {
      code = Math.floor(body.mmeUeId / CONNECTION_ID_SPACE);
    }
    return this.siteOf(code ?? -1) ?? this.site.name;
  }

  /** The channel for messages from or to that node, wherever in the tree it is. */
  channelOf(node: string): Channel<MmeBodies> {
    const place = this.directory.places.get(node);
    if (place === undefined) return this.channels.service;
    return place.isEnb ? this.channels.s1 : this.channels.s10;
  }

  send<Kind extends keyof MmeBodies>(destination: string, kind: Kind, body: MmeBodies[Kind]): void {
    const channel = this.channelOf(destination);
    const hop = this.nextHop(destination) ?? destination;
    if (hop === destination) return channel.send(hop, kind, body);
    const pdu = channel.codec.encode(kind, body);
    this.channels.s10.send(hop, "relayed", { source: this.site.name, destination, pdu });
  }
}
