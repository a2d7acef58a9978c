import type { NodeEnv } from "../../kernel/node.js";
import type { Subscribers } from "../../protocol/subscribers.js";
import type { Messenger } from "../common/messenger.js";
import type { SchemeParts } from "../common/scheme-parts.js";
import type { SwarmHooks } from "../hooks/swarm.js";
import type { GroupSettings, NetworkSettings } from "../settings.js";

/** What every piece of a swarm is handed. */
export interface SwarmCore {
  readonly name: string;
  readonly env: NodeEnv;
  readonly network: NetworkSettings;
  readonly subscribers: Subscribers<GroupSettings>;
  /** In the layout of NAS. */
  readonly plmn: Uint8Array;
  readonly messenger: Messenger;
  readonly parts: SchemeParts<SwarmHooks>;
  /** The device whose messages are reported. */
  readonly traced: number | undefined;
  /** 0 in the swarm's first life. */
  restartedAtMs: number;
}
