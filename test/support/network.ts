import { createNode } from "../../src/nodes/create-node.js";
import { type PlanOptions, plansOf } from "./simulate.js";
import { SteppedNetwork, type SteppedOptions } from "./stepped-network.js";

export type { Message, SteppedNetwork, Tap } from "./stepped-network.js";

export interface NetworkOptions extends PlanOptions, Partial<SteppedOptions> {
  /** The first by default. */
  readonly variant?: string;
}

/** The scenario's real nodes, ready and started at time 0, for a test to step through. */
export async function startNetwork(
  yaml: string,
  options: NetworkOptions = {},
): Promise<SteppedNetwork> {
  const plans = await plansOf(yaml, options);
  const plan = plans.find(({ variant }) => variant === (options.variant ?? variant));
  if (plan === undefined) throw new Error(`the scenario has no variant ${options.variant}`);
  return new SteppedNetwork(plan, { createNode, ...options });
}
