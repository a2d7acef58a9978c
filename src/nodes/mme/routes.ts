import { encodePdu, type Pdu, type PduSent } from "../../protocol/codec.js";
import type { Messenger, Sender } from "../common/messenger.js";
import type { MmeSite, NetworkSettings } from "../settings.js";

/** An MME UE S1AP ID carries its MME's code above these bits, so any site can route by it. */
export const CONNECTION_ID_SPACE = 2 ** 24;

/** Who is where. A pool member has a link to everyone; a site, only to its neighbours. */
export class Routes implements Sender {
  readonly isTree: boolean;
  private readonly siteOfCode = new Map<number, string>();
  private readonly parents = new Map<string, string | undefined>();
  private readonly enbs = new Set<string>();
  private readonly nextHops = new Map<string, string>();
  /** The neighbouring MMEs whose links do not work. */
  private readonly down = new Set<string>();

  constructor(
    network: NetworkSettings,
    private readonly site: MmeSite,
    private readonly messenger: Messenger,
  ) {
    this.isTree = site.tier !== "pool";
    for (const { name, codes, parent } of network.mmes) {
      for (const code of codes) this.siteOfCode.set(code, name);
      this.parents.set(name, parent);
      const linked = this.isTree
        ? parent === site.name || name === site.parent
        : name !== site.name;
      if (linked) this.down.add(name);
    }
    for (const { enb, mmes } of network.cells) {
      this.enbs.add(enb);
      this.parents.set(enb, mmes[0]);
    }
    if (!this.isTree) return;
    for (const name of this.parents.keys()) {
      const hop = this.findNextHop(name);
      if (hop !== undefined) this.nextHops.set(name, hop);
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
    return this.enbs.has(name);
  }

  isMme(name: string): boolean {
    return this.parents.has(name) && !this.enbs.has(name);
  }

  /** The process that hosts an MME code. */
  siteOf(mmeCode: number): string | undefined {
    return this.siteOfCode.get(mmeCode);
  }

  nextHop(destination: string): string | undefined {
    return this.nextHops.get(destination);
  }

  /** The site that a message from this site's own eNodeB is meant for. */
  addresseeOf({ kind, body }: Pdu): string {
    let code: number | undefined;
    if (kind === "initialUeMessage") code = body.sTmsi?.mmeCode;
    else if ("mmeUeId" in body) code = Math.floor(body.mmeUeId / CONNECTION_ID_SPACE);
    return this.siteOf(code ?? -1) ?? this.site.name;
  }

  send<Kind extends keyof PduSent>(destination: string, kind: Kind, body: PduSent[Kind]): void {
    const hop = this.isTree ? (this.nextHops.get(destination) ?? destination) : destination;
    if (hop === destination) return this.messenger.send(destination, kind, body);
    const pdu = encodePdu(kind, body);
    this.messenger.send(hop, "relayed", { source: this.site.name, destination, pdu });
  }

  private findNextHop(destination: string): string | undefined {
    if (destination === this.site.name) return undefined;
    for (let at: string | undefined = destination; at !== undefined; at = this.parents.get(at)) {
      if (this.parents.get(at) === this.site.name) return at;
    }
    return this.site.parent;
  }
}
