import type { NodeEnv } from "../../kernel/node.js";
import type { PlmnId } from "../../protocol/messages/common.js";
import type { RadioBodies } from "../../protocol/messages/radio.js";
import type { Wire } from "../../protocol/messages/wire.js";
import type { Subscribers } from "../../protocol/subscribers.js";
import type { Channel, Messenger } from "../common/messenger.js";
import type { SchemeParts } from "../common/scheme-parts.js";
import type { SwarmHooks } from "../hooks/swarm.js";
import type { GroupSettings, NetworkSettings } from "../settings.js";
import type { ProcedureMeter } from "./procedure-meter.js";
import type { NodeSettings } from "../node-settings.js";

/** What every piece of a swarm is handed. */
export interface SwarmCore {
  readonly name: string;
  readonly env: NodeEnv;
  readonly network: NetworkSettings;
  readonly windows: NodeSettings["windows"];
  readonly subscribers: Subscribers<GroupSettings>;
  readonly plmn: PlmnId;
  readonly wire: Pick<Wire, "uplinkNas" | "downlinkNas">;
  readonly air: Channel<RadioBodies>;
  readonly messenger: Messenger;
  readonly meter: ProcedureMeter;
  readonly parts: SchemeParts<SwarmHooks>;
  /** The device whose messages are reported. */
  readonly traced: number | undefined;
  /** 0 in the swarm's first life. */
  restartedAtMs: number;
}
