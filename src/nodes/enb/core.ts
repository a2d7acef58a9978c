import type { NodeEnv } from "../../kernel/node.js";
import type { Messenger } from "../common/messenger.js";
import type { SchemeParts } from "../common/scheme-parts.js";
import type { EnbHooks } from "../hooks/enb.js";
import type { CellSettings, NetworkSettings } from "../settings.js";

/** What every piece of an eNodeB is handed. */
export interface EnbCore {
  readonly env: NodeEnv;
  readonly network: NetworkSettings;
  readonly cell: CellSettings;
  /** The labels of the cell's metrics. */
  readonly labels: { readonly cell: string };
  readonly messenger: Messenger;
  readonly parts: SchemeParts<EnbHooks>;
}
