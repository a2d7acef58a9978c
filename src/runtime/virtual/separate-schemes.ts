import { partIn } from "../../nodes/hooks/catalogue.js";
import type { ConfiguredScheme } from "../../nodes/hooks/scheme.js";
import type { VariantPlan } from "../../scenario/plan.js";
import { freshSchemes, originOf } from "../../scenario/scheme-copies.js";
import type { NodeFactory } from "./host.js";

/**
 * Gives every boot of every node its own copy of users' schemes, as a process has. A node boots in
 * no time, so all the copies are loaded beforehand.
 */
export async function withSeparateSchemes(
  createNode: NodeFactory,
  { nodes, faults }: VariantPlan,
): Promise<NodeFactory> {
  const copies = new Map<string, (readonly ConfiguredScheme[])[]>();
  for (const { name, role, schemes } of nodes) {
    if (!schemes.some(({ scheme }) => originOf(scheme) && partIn(role).key in scheme)) continue;
    const restarts = faults.filter((fault) => fault.kind === "restart" && fault.node === name);
    const own = [];
    for (let boot = 0; boot <= restarts.length; boot++) own.push(await freshSchemes(schemes));
    copies.set(name, own);
  }
  return (settings, env) => {
    const schemes = copies.get(settings.name)?.shift();
    return createNode(schemes ? { ...settings, schemes } : settings, env);
  };
}
