import { rm } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../kernel/input-error.js";
import { junitXml } from "../results/junit.js";
import type { Recording } from "../results/recording.js";
import { writeRunReport } from "../results/report/stored-run.js";
import { type VariantView, viewVariant } from "../results/report/variant-view.js";
import {
  createRunFolder,
  fileNameOf,
  releaseRunFolder,
  writeAtomically,
  writeScenario,
} from "../results/run-folder.js";
import { type Summary, SUMMARY_VERSION, type VariantResult } from "../results/summary.js";
import { type Timeseries, timeseriesCsv, timeseriesOf } from "../results/timeseries.js";
import { type Compared, comparedOf } from "../results/twin/differences.js";
import type { VariantPlan } from "../scenario/plan.js";
import type { Scenario } from "../scenario/scenario.js";
import { choosePlans } from "./choose-plans.js";
import { runVariant } from "./run-variant.js";
import { withTwin } from "./twin.js";
import { RunError, type Runtime } from "../runtime/runtime.js";
import { VERSION } from "../runtime/version.js";
import { virtualRuntime } from "../runtime/virtual/virtual-runtime.js";

export interface RunOptions {
  /** One process on a seeded event queue, in place of a process for each node. */
  readonly virtual?: boolean;
  /** The names of the variants to run. All by default. */
  readonly variants?: readonly string[];
  /** The folder for the results. By default a new one under `runs/`. */
  readonly out?: string;
  /** Writes `captures/VARIANT.pcap`. */
  readonly pcap?: boolean;
  /** The device whose messages the report draws. */
  readonly traceImsi?: string;
  /** A shell command that restarts an external MME: before each variant, and for a `restart` fault. */
  readonly restartMme?: string;
  /** Ends the run early. What was measured is still written and returned. */
  readonly signal?: AbortSignal;
}

export interface RunObserver {
  onFolder?(folder: string): void;
  onNotice?(text: string): void;
  onVariantStart?(plan: VariantPlan, measurements: Recording): void;
  onVariantEnd?(plan: VariantPlan, result: VariantResult, view: VariantView): void;
  /** A live variant's result, once it has been compared with its virtual twin. */
  onTwinEnd?(result: VariantResult, view: VariantView): void;
}

/** What the commands can ask for, beyond the public options. */
export interface RunSetup {
  /** In place of the one that `virtual` chooses. */
  readonly runtime?: Runtime;
  /** All variants at once, for networks that a deployment has already started. */
  readonly sideBySide?: boolean;
  readonly observer?: RunObserver;
}

/** What is kept of a variant once its recording, which may be large, has been let go. */
interface Finished extends Compared {
  readonly view: VariantView;
  readonly timeseries: Timeseries;
}

async function writeResults(
  folder: string,
  summary: Summary,
  finished: readonly Finished[],
): Promise<void> {
  try {
    await writeAtomically(join(folder, "summary.json"), `${JSON.stringify(summary, null, 2)}\n`);
    await writeAtomically(join(folder, "junit.xml"), junitXml(summary));
    const csv = timeseriesCsv(finished.map(({ timeseries }) => timeseries));
    await writeAtomically(join(folder, "timeseries.csv"), csv);
    const views = finished.map(({ view }) => view);
    await writeRunReport(folder, summary, views);
  } catch (error) {
    if (!(error instanceof Error && "syscall" in error)) throw error;
    throw new RunError(`cannot write the results to ${folder}: ${error.message}`, { cause: error });
  }
}

async function runtimeFor({ virtual }: RunOptions): Promise<Runtime> {
  return virtual
    ? virtualRuntime
    : (await import("../runtime/live/live-runtime.js")).createLiveRuntime({});
}

/** `run`, with the further choices that the commands need. */
export async function runWith(
  scenario: Scenario,
  options: RunOptions,
  { runtime: given, sideBySide = false, observer = {} }: RunSetup,
): Promise<Summary> {
  const plans = choosePlans(scenario, options);
  const runtime = given ?? (await runtimeFor(options));
  const path = await createRunFolder(scenario.name, options.out);
  await writeScenario(path, scenario);
  // Live nodes load the user's own files, not the copies: a scheme finds its packages only where
  // it lives, and an error must name the file to edit.
  const folder = { path, scenarioFile: join(path, ".scenario-for-nodes.yaml") };
  await writeAtomically(folder.scenarioFile, scenario.toYaml());
  observer.onFolder?.(path);

  const broken = new AbortController();
  const signal = AbortSignal.any([broken.signal, ...(options.signal ? [options.signal] : [])]);
  const finished = new Map<VariantPlan, Finished>();
  const runOne = async (plan: VariantPlan): Promise<void> => {
    const pcapFile = join(path, "captures", `${fileNameOf(plan.variant)}.pcap`);
    try {
      const { result, measurements, trace } = await runVariant(plan, {
        runtime,
        folder,
        signal,
        pcapFile: options.pcap ? pcapFile : undefined,
        traceImsi: options.traceImsi,
        restartMme: options.restartMme,
        onStart: (growing) => observer.onVariantStart?.(plan, growing),
        onNotice: (text) => observer.onNotice?.(`${plan.variant}: ${text}`),
      });
      const view = viewVariant(plan, measurements, trace, { traceImsi: options.traceImsi });
      finished.set(plan, {
        ...comparedOf(result, measurements, plan.thresholds),
        view,
        timeseries: timeseriesOf(plan, measurements),
      });
      observer.onVariantEnd?.(plan, result, view);
    } catch (error) {
      broken.abort(error);
    }
  };
  if (sideBySide) await Promise.all(plans.map(runOne));
  else for (const plan of plans) if (!signal.aborted) await runOne(plan);
  await rm(folder.scenarioFile, { force: true });

  // Only when all live variants have ended, so that no twin takes CPU from one.
  for (const [plan, live] of options.virtual ? [] : finished) {
    const onNotice = (text: string): void => observer.onNotice?.(`${plan.variant}: ${text}`);
    const result = await withTwin(plan, live, { signal, onNotice });
    finished.set(plan, { ...live, result });
    observer.onTwinEnd?.(result, live.view);
  }

  const failure: unknown = broken.signal.reason;
  const hasBegun = [...finished.values()].some(({ result }) => result.endedAtMs > 0);
  if (failure instanceof InputError && !hasBegun) {
    // Nothing was measured, so the corrected command can have the same folder.
    await releaseRunFolder(path);
    if (options.out === undefined) await rm(path, { recursive: true });
    throw failure;
  }
  const inOrder = plans.flatMap((plan) => finished.get(plan) ?? []);
  const isWhole = inOrder.filter(({ result }) => !result.interrupted).length === plans.length;
  const summary: Summary = {
    version: SUMMARY_VERSION,
    scenario: scenario.name,
    seed: scenario.seed,
    runtime: options.virtual ? "virtual" : "live",
    stormbed: VERSION,
    ok: isWhole && inOrder.every(({ result }) => result.thresholds.every(({ ok }) => ok)),
    interrupted: !isWhole && !broken.signal.aborted,
    ...(broken.signal.aborted && {
      error: failure instanceof Error ? failure.message : String(failure),
    }),
    variants: Object.fromEntries(inOrder.map((each) => [each.timeseries.variant, each.result])),
  };
  try {
    await writeResults(path, summary, inOrder);
  } finally {
    // What broke the run matters more than what then could not be written.
    broken.signal.throwIfAborted();
  }
  return summary;
}

/**
 * Runs each variant in turn, writes the run's folder, and gives what its `summary.json` holds. A
 * failed threshold is in the summary. Rejects with an `InputError`, `RunError` or `SchemeError`.
 */
export function run(scenario: Scenario, options: RunOptions = {}): Promise<Summary> {
  return runWith(scenario, options, {});
}
