import type { NodeEnv } from "../../kernel/node.js";
import type { Wire } from "../../protocol/messages/wire.js";
import type { PlmnId } from "../../protocol/messages/common.js";
import type { Subscribers } from "../../protocol/subscribers.js";
import type { Messenger, Sender } from "../common/messenger.js";
import type { SchemeParts } from "../common/scheme-parts.js";
import type { MmeHooks } from "../hooks/mme.js";
import type { GroupSettings, MmeSite, NetworkSettings } from "../settings.js";
import type { MmeBodies } from "./routes.js";

/** What every piece of an MME is handed. */
export interface MmeCore {
  readonly env: NodeEnv;
  readonly network: NetworkSettings;
  readonly site: MmeSite;
  readonly subscribers: Subscribers<GroupSettings>;
  readonly plmn: PlmnId;
  readonly wire: Pick<Wire, "uplinkNas" | "downlinkNas">;
  readonly messenger: Messenger;
  /** Reaches any node, along the site tree if there is one. */
  readonly routes: Sender<MmeBodies>;
  readonly parts: SchemeParts<MmeHooks>;
}
