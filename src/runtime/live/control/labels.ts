import type { Labels } from "../../../kernel/instruments.js";
import type { NodeSettings } from "../../../nodes/node-settings.js";
import type { VariantPlan } from "../../../scenario/plan.js";

/** What tells one node's metrics from another's, in `/metrics` and in `targets.json` alike. */
export function targetLabels({ scenario, variant }: VariantPlan, node: NodeSettings): Labels {
  return { scenario, variant, node: node.name, role: node.role };
}
