import type { Scheme } from "../../src/nodes/hooks/scheme.js";
import type { NetworkSettings } from "../../src/nodes/settings.js";
import { runVariant, type VariantOutcome } from "../../src/run/run-variant.js";
import { parseScenario } from "../../src/scenario/load.js";
import type { VariantPlan } from "../../src/scenario/plan.js";

export interface PlanOptions {
  readonly seed?: number;
  /** Each is `PATH=VALUE`, as `--set` takes it. */
  readonly set?: readonly string[];
  /** Schemes that the scenario may name, beside the built-in ones. */
  readonly schemes?: readonly Scheme[];
  /** Settings that no scenario can give, such as `{ idSpace: 16 }`. */
  readonly network?: Partial<NetworkSettings> | ((planned: NetworkSettings) => NetworkSettings);
}

/** The plan of each variant. The YAML may be indented, as it is in a template literal. */
export async function plansOf(yaml: string, options: PlanOptions = {}): Promise<VariantPlan[]> {
  const { seed, set, schemes, network: change } = options;
  const { variants } = await parseScenario(yaml, { seed, set, schemes });
  return variants.map((plan) => {
    const network =
      typeof change === "function" ? change(plan.network) : { ...plan.network, ...change };
    return { ...plan, network, nodes: plan.nodes.map((node) => ({ ...node, network })) };
  });
}

/**
 * Runs every variant in the virtual runtime, and gives each by name:
 * `const { plain, aimd } = await simulate(yaml)`.
 */
export async function simulate(
  yaml: string,
  options?: PlanOptions,
): Promise<Record<string, VariantOutcome>> {
  const outcomes: Record<string, VariantOutcome> = {};
  for (const plan of await plansOf(yaml, options)) outcomes[plan.variant] = await runVariant(plan);
  return outcomes;
}

/** For a scenario with one variant: `const { result, measurements } = await simulateOne(yaml)`. */
export async function simulateOne(yaml: string, options?: PlanOptions): Promise<VariantOutcome> {
  const [plan, ...others] = await plansOf(yaml, options);
  if (plan === undefined || others.length > 0) throw new Error("use simulate() for variants");
  return runVariant(plan);
}
