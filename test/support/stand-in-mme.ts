import type { VariantPlan } from "../../src/scenario/plan.js";
import { plansOf } from "./simulate.js";

/**
 * The plan of a scenario with an `mme.address`, in which stormbed's own MME stands in for the
 * external one, so that it can run in virtual time. `set` changes what only that MME knows.
 */
export async function withStandInMme(yaml: string, set: string[] = []): Promise<VariantPlan> {
  const [plan] = await plansOf(yaml);
  const own = ["mme.address=false", "network.wire=3gpp", `mme.count=${plan.network.mmes.length}`];
  const [model] = await plansOf(yaml, { set: [...own, ...set] });
  const mmes = model.nodes.filter(({ role }) => role === "mme");
  const between = model.links.filter(({ kind }) => kind === "s10");
  return { ...plan, nodes: [...plan.nodes, ...mmes], links: [...plan.links, ...between] };
}
