import type { Node, NodeEnv } from "../../kernel/node.js";
import type { Wire } from "../../protocol/messages/wire.js";
import { decodeFrame, encodeFrame } from "../../protocol/shield-frames.js";
import type { NodeSettings } from "../node-settings.js";
import type { MmeSite } from "../settings.js";
import type { ShieldLinks } from "./association.js";
import { S1Proxy } from "./s1-proxy.js";

/**
 * A shield on its runtime's links. Towards an external MME, the runtime has a peer `MME/ENB` for each
 * association. Towards stormbed's own nodes, associations are frames on one link.
 */
export class Shield implements Node, ShieldLinks {
  private readonly mme: MmeSite;
  private readonly proxy: S1Proxy;
  private readonly cellOf: ReadonlyMap<string, number>;
  private readonly enbsUp = new Set<string>();
  /** Those with an association to stormbed's own MME, whether it is open or only wanted. */
  private readonly dialled = new Set<string>();
  private isMmeUp = false;

  constructor(
    private readonly settings: NodeSettings,
    private readonly env: NodeEnv,
    wire: Wire,
  ) {
    const { network, name } = settings;
    const mme = network.mmes.find(({ shield }) => shield === name);
    if (mme === undefined) throw new RangeError(`${name} stands before no MME`);
    this.mme = mme;
    this.cellOf = new Map(network.cells.map(({ enb, id }) => [enb, id]));
    this.proxy = new S1Proxy(settings, mme, env, wire, this);
  }

  start(): void {
    this.proxy.start();
  }

  /** The eNodeBs know when S1 is set up. */
  isReady(): boolean {
    return true;
  }

  isSettled(): boolean {
    return this.proxy.isSettled;
  }

  peerUp(peer: string): void {
    const enb = this.enbBehind(peer);
    if (enb !== undefined) return this.proxy.onMmeUp(enb);
    if (peer !== this.mme.name) {
      this.enbsUp.add(peer);
      return this.proxy.onEnbUp(peer);
    }
    this.isMmeUp = true;
    for (const each of this.dialled) this.open(each);
  }

  peerDown(peer: string): void {
    this.enbsUp.delete(peer);
    if (peer !== this.mme.name) return this.proxy.end(this.enbBehind(peer) ?? peer);
    this.isMmeUp = false;
    for (const enb of [...this.dialled]) this.proxy.end(enb);
  }

  receive(peer: string, bytes: Uint8Array): void {
    const enb = this.enbBehind(peer);
    if (enb !== undefined) return this.proxy.fromMme(enb, bytes);
    if (peer !== this.mme.name) return this.proxy.fromEnb(peer, bytes);
    const frame = decodeFrame(bytes);
    const cell =
      frame?.type === "message" ? this.settings.network.cells[frame.cell - 1] : undefined;
    this.proxy.fromMme(cell?.enb ?? "", frame?.message ?? bytes);
  }

  toEnb(enb: string, pdu: Uint8Array): void {
    this.env.links.send(enb, pdu);
  }

  toMme(enb: string, pdu: Uint8Array): void {
    if (this.mme.address) this.env.links.send(this.peerFor(enb), pdu);
    else this.sendFrame(this.mme.name, "message", enb, pdu);
  }

  dial(enb: string): void {
    const { address, name } = this.mme;
    if (address) return this.env.links.dialMme?.(this.peerFor(enb), name);
    this.dialled.add(enb);
    if (this.isMmeUp) this.open(enb);
  }

  hangUp(enb: string): void {
    const { links } = this.env;
    if (this.mme.address) links.hangUp?.(this.peerFor(enb));
    else if (this.dialled.delete(enb)) this.sendFrame(this.mme.name, "close", enb);
    if (!this.enbsUp.has(enb)) return;
    if (this.settings.facesStrangers) {
      this.enbsUp.delete(enb);
      return links.hangUp?.(enb);
    }
    // stormbed's own eNodeB begins again at once, on the same link.
    this.sendFrame(enb, "close", enb);
    this.proxy.onEnbUp(enb);
  }

  private open(enb: string): void {
    this.sendFrame(this.mme.name, "open", enb);
    this.proxy.onMmeUp(enb);
  }

  private sendFrame(
    peer: string,
    type: "message" | "open" | "close",
    enb: string,
    pdu?: Uint8Array,
  ): void {
    this.env.links.send(peer, encodeFrame(type, this.cellOf.get(enb) ?? 0, pdu));
  }

  private peerFor(enb: string): string {
    return `${this.mme.name}/${enb}`;
  }

  /** The eNodeB for which `peer` is the association to an external MME. */
  private enbBehind(peer: string): string | undefined {
    const { name } = this.mme;
    return peer[name.length] === "/" ? peer.slice(name.length + 1) : undefined;
  }
}
