import type { NodeEnv } from "../../kernel/node.js";
import type { ServiceBodies } from "../../protocol/messages/service.js";
import type { Wire } from "../../protocol/messages/wire.js";
import type { NodeSettings } from "../node-settings.js";
import { Channel, Messenger } from "./messenger.js";

/** The base of a node that has a link to every MME and to nothing else. */
export class MmeLinks {
  protected readonly mmesUp = new Set<string>();
  protected readonly messenger: Messenger;
  protected readonly service: Channel<ServiceBodies>;

  constructor(
    protected readonly settings: NodeSettings,
    protected readonly env: NodeEnv,
    wire: Wire,
  ) {
    this.messenger = new Messenger(env);
    this.service = new Channel(this.messenger, wire.service);
  }

  isReady(): boolean {
    return this.settings.network.mmes.every(({ name }) => this.mmesUp.has(name));
  }

  peerUp(peer: string): void {
    this.mmesUp.add(peer);
  }

  peerDown(peer: string): void {
    this.mmesUp.delete(peer);
  }
}
