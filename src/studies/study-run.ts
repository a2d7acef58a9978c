import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Measurements } from "../kernel/measurements.js";
import type { VariantResult } from "../results/summary.js";
import { parseScenario } from "../scenario/load.js";
import type { VariantPlan } from "../scenario/plan.js";
import { runVariant } from "../run/run-variant.js";
import type { Runtime } from "../runtime/runtime.js";
import { virtualRuntime } from "../runtime/virtual/virtual-runtime.js";
import type { LiveContext } from "./pool/pool.js";

/** A run as a worker gets it. Being text, it is not changed by edits to the file in mid-study. */
export interface RunInput {
  readonly yaml: string;
  readonly variant: string;
  readonly seed: number;
  readonly restartMme?: string;
}

interface StudyRun {
  readonly result: VariantResult;
  readonly measured: Measurements;
  readonly plan: VariantPlan;
}

function watched(runtime: Runtime, advance: (share: number) => void): Runtime {
  return (job) =>
    runtime({
      ...job,
      onSnapshot(snapshot) {
        job.onSnapshot(snapshot);
        advance(Math.min(1, snapshot.atMs / job.plan.durationMs));
      },
    });
}

/** Runs one variant: live if its pool says so, and otherwise in the virtual runtime. */
export async function performRun(
  { yaml, variant, seed, restartMme }: RunInput,
  advance: (share: number) => void,
  live?: LiveContext,
): Promise<StudyRun> {
  const scenario = await parseScenario(yaml, { seed });
  const plan = scenario.variants.find((candidate) => candidate.variant === variant);
  if (plan === undefined) throw new Error(`the scenario has no variant ${variant}`);
  if (live === undefined) {
    const runtime = watched(virtualRuntime, advance);
    const { result, measurements } = await runVariant(plan, { runtime });
    return { result, measured: measurements, plan };
  }

  const { createLiveRuntime } = await import("../runtime/live/live-runtime.js");
  const path = await mkdtemp(join(tmpdir(), "stormbed-study-"));
  const folder = { path, scenarioFile: join(path, "scenario.yaml") };
  await writeFile(folder.scenarioFile, scenario.toYaml());
  const runtime = watched(createLiveRuntime(), advance);
  const { result, measurements } = await runVariant(plan, { ...live, runtime, folder, restartMme });
  // A run that broke keeps its folder, for the logs that its error names.
  await rm(path, { recursive: true });
  for (const reason of result.fidelity.reasons) live.onNotice(`fidelity is not ok: ${reason}`);
  return { result, measured: measurements, plan };
}
