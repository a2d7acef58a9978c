import type { Measurements } from "../kernel/measurements.js";
import type { VariantResult } from "../results/summary.js";
import { parseScenario } from "../scenario/load.js";
import type { VariantPlan } from "../scenario/plan.js";
import { runVariant } from "../run/run-variant.js";
import type { Runtime } from "../runtime/runtime.js";
import { virtualRuntime } from "../runtime/virtual/virtual-runtime.js";

/** A run as a worker gets it. Being text, it is not changed by edits to the file in mid-study. */
export interface RunInput {
  readonly yaml: string;
  readonly variant: string;
  readonly seed: number;
}

/** Runs one variant in the virtual runtime. */
export async function performRun(
  { yaml, variant, seed }: RunInput,
  advance: (share: number) => void,
): Promise<{ result: VariantResult; measured: Measurements; plan: VariantPlan }> {
  const { variants } = await parseScenario(yaml, { seed });
  const plan = variants.find((candidate) => candidate.variant === variant);
  if (plan === undefined) throw new Error(`the scenario has no variant ${variant}`);
  const runtime: Runtime = (job) =>
    virtualRuntime({
      ...job,
      onSnapshot(snapshot) {
        job.onSnapshot(snapshot);
        advance(Math.min(1, snapshot.atMs / plan.durationMs));
      },
    });
  const { result, measurements } = await runVariant(plan, { runtime });
  return { result, measured: measurements, plan };
}
