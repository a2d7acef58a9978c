import { encodePdu, type Pdu, type PduSent } from "../../protocol/codec.js";
import type { Messenger, Sender } from "../common/messenger.js";
import type { MmeSite, NetworkSettings } from "../settings.js";
import { directoryOf, type Directory, type Place } from "./directory.js";

/** An MME UE S1AP ID carries its MME's code above these bits, so any site can route by it. */
export const CONNECTION_ID_SPACE = 2 ** 24;

/** Who is where. A pool member has a link to everyone; a site, only to its neighbours. */
export class Routes implements Sender {
  readonly isTree: boolean;
  private readonly directory: Directory;
  private readonly own: Place | undefined;
  /** The neighbouring MMEs whose links do not work. */
  private readonly down = new Set<string>();

  constructor(
    network: NetworkSettings,
    private readonly site: MmeSite,
    private readonly messenger: Messenger,
  ) {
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
  addresseeOf({ kind, body }: Pdu): string {
    let code: number | undefined;
    if (kind === "initialUeMessage") code = body.sTmsi?.mmeCode;
    else if ("mmeUeId" in body) code = Math.floor(body.mmeUeId / CONNECTION_ID_SPACE);
    return this.siteOf(code ?? -1) ?? this.site.name;
  }

  send<Kind extends keyof PduSent>(destination: string, kind: Kind, body: PduSent[Kind]): void {
    const hop = this.nextHop(destination) ?? destination;
    if (hop === destination) return this.messenger.send(hop, kind, body);
    const pdu = encodePdu(kind, body);
    this.messenger.send(hop, "relayed", { source: this.site.name, destination, pdu });
  }
}
