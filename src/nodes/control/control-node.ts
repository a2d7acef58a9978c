import type { Node, NodeEnv } from "../../kernel/node.js";
import type { Wire } from "../../protocol/messages/wire.js";
import { Subscribers } from "../../protocol/subscribers.js";
import { MmeLinks } from "../common/mme-links.js";
import type { NodeSettings } from "../node-settings.js";

/** A home for the parts of schemes that steer all MMEs. It has no logic of its own. */
export class ControlNode extends MmeLinks implements Node {
  constructor(settings: NodeSettings, env: NodeEnv, wire: Wire) {
    super(settings, env, wire, new Subscribers(settings.network.groups));
  }

  start(): void {
    this.parts.start(({ scheme, options }, api) => scheme.control?.(api, options));
  }

  isSettled(): boolean {
    return true;
  }

  receive(peer: string, message: Uint8Array): void {
    const pdu = this.service.read(peer, message);
    if (pdu?.kind === "schemeMessage") this.parts.deliver(peer, pdu.body);
    else if (pdu !== undefined) this.messenger.discard("unexpected");
  }
}
