import type { Node, NodeEnv } from "../../kernel/node.js";
import type { Wire } from "../../protocol/messages/wire.js";
import { Subscribers } from "../../protocol/subscribers.js";
import { MmeLinks } from "../common/mme-links.js";
import type { NodeSettings } from "../node-settings.js";
import { SchemeParts } from "../common/scheme-parts.js";
import type { PartHooks } from "../hooks/part.js";

/** A home for the parts of schemes that steer all MMEs. It has no logic of its own. */
export class ControlNode extends MmeLinks implements Node {
  private readonly parts: SchemeParts<PartHooks>;

  constructor(settings: NodeSettings, env: NodeEnv, wire: Wire) {
    super(settings, env, wire);
    const devices = new Subscribers(settings.network.groups);
    this.parts = new SchemeParts(settings, env, this.service, devices);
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
