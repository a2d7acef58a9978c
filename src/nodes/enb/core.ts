import type { NodeEnv } from "../../kernel/node.js";
import type { RadioBodies } from "../../protocol/messages/radio.js";
import type { S1Bodies, Location } from "../../protocol/messages/s1.js";
import type { X2Bodies } from "../../protocol/messages/x2.js";
import type { Channel, Messenger } from "../common/messenger.js";
import type { SchemeParts } from "../common/scheme-parts.js";
import type { EnbHooks } from "../hooks/enb.js";
import type { CellSettings, NetworkSettings } from "../settings.js";

/** What every piece of an eNodeB is handed. */
export interface EnbCore {
  readonly env: NodeEnv;
  readonly network: NetworkSettings;
  readonly cell: CellSettings;
  /** The cell as S1AP names it. */
  readonly location: Location;
  /** The labels of the cell's metrics. */
  readonly labels: { readonly cell: string };
  readonly messenger: Messenger;
  readonly radio: Channel<RadioBodies>;
  readonly s1: Channel<S1Bodies>;
  /** Without it, a UE with no X2 to its next cell gives its connection up and reselects. */
  readonly s1HandoverWorks: boolean;
  readonly x2: Channel<X2Bodies>;
  readonly parts: SchemeParts<EnbHooks>;
}
