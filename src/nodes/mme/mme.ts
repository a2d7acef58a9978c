import type { Node, NodeEnv } from "../../kernel/node.js";
import type { Wire } from "../../protocol/messages/wire.js";
import type { NodeSettings } from "../node-settings.js";
import { APP_SERVER } from "../settings.js";
import { assemble, type MmePieces } from "./assemble.js";
import { Relay, type Origin } from "./relay.js";
import type { MmeMessage } from "./routes.js";
import { mmeApi } from "./scheme-api.js";

/** One MME process: a pool member, or a site of the tree with the MMEs that it hosts. */
export class Mme implements Node {
  private readonly pieces: MmePieces;
  private readonly relay: Relay;

  constructor(settings: NodeSettings, env: NodeEnv, wire: Wire) {
    this.pieces = assemble(settings, env, wire);
    const { core, routes } = this.pieces;
    this.relay = new Relay(core, routes, (origin, pdu) => this.deliver(origin, pdu));
  }

  start({ rejoining }: { readonly rejoining: boolean }): void {
    const { core, ues } = this.pieces;
    if (!rejoining) ues.provision();
    core.parts.start(({ scheme, options }, api) =>
      scheme.mme?.(mmeApi(this.pieces, api, scheme.name), options),
    );
  }

  isReady(): boolean {
    return this.pieces.enbs.isComplete && this.pieces.routes.allNeighboursUp;
  }

  isSettled(): boolean {
    return this.pieces.queue.isIdle;
  }

  setCapacity(perSecond: number): void {
    this.pieces.queue.setCapacity(perSecond);
  }

  peerUp(peer: string): void {
    this.pieces.routes.setLink(peer, true);
  }

  peerDown(peer: string): void {
    const { core, routes, enbs } = this.pieces;
    routes.setLink(peer, false);
    if (!enbs.has(peer)) return;
    core.env.log.warn("S1 is down", { enb: peer });
    enbs.remove(peer);
  }

  receive(peer: string, message: Uint8Array): void {
    this.relay.receive(peer, message);
  }

  private deliver(origin: Origin, pdu: MmeMessage): void {
    const { core, routes, s1, paging, backEnds } = this.pieces;
    const { source } = origin;
    if (pdu.kind === "schemeMessage") core.parts.deliver(source, pdu.body);
    else if (routes.isEnb(source)) s1.receive(origin, pdu);
    else if (routes.isMme(source)) this.fromMme(source, pdu);
    else if (source === APP_SERVER && pdu.kind === "deviceTriggerRequest") {
      paging.onTrigger(source, pdu.body);
    } else backEnds.receive(source, pdu);
  }

  private fromMme(peer: string, pdu: MmeMessage): void {
    const { core, transfer, transactions, registration } = this.pieces;
    switch (pdu.kind) {
      case "contextRequest":
        return transfer.onContextRequest(peer, pdu.body);
      case "contextDelegation": {
        const adopted = transfer.onDelegation(peer, pdu.body);
        return adopted && registration.accept(...adopted);
      }
      case "cancelLocationRequest":
        return transfer.onCancelLocation(peer, pdu.body);
      case "contextResponse":
      case "contextAcknowledge":
      case "cancelLocationAnswer":
        return transactions.end(peer, pdu.body.sequence, pdu);
      default:
        return core.messenger.discard("unexpected");
    }
  }
}
