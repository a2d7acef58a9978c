import { setImmediate as nextTurn } from "node:timers/promises";
import type { TraceEvent } from "../kernel/node.js";
import { Recording, RECORDING_LIMITS } from "../results/recording.js";
import type { VariantResult } from "../results/summary.js";
import { resultOf } from "../results/variant-result.js";
import type { VariantPlan } from "../scenario/plan.js";
import type { Runtime, VariantJob } from "../runtime/runtime.js";
import { watchStrayErrors } from "../runtime/stray-errors.js";
import { virtualRuntime } from "../runtime/virtual/virtual-runtime.js";

/** So many of a traced device's events are kept, of which a report draws the earliest. */
export const TRACE_EVENTS_MAX = 2_000;

/** An endless run joins neighbouring intervals whenever it has this many. */
const ENDLESS_INTERVALS_MAX = 1_200;

export interface VariantOptions extends Pick<
  VariantJob,
  "folder" | "pcapFile" | "traceImsi" | "restartMme" | "signal" | "onNotice"
> {
  /** The virtual one by default. */
  readonly runtime?: Runtime;
  /** Gets the recording while it is still empty, to watch it grow. */
  onStart?(measurements: Recording): void;
}

export interface VariantOutcome {
  readonly result: VariantResult;
  readonly measurements: Recording;
  /** In order of time. */
  readonly trace: readonly TraceEvent[];
}

/** Runs one variant and judges its thresholds. With no options it writes nothing. */
export async function runVariant(
  plan: VariantPlan,
  options: VariantOptions = {},
): Promise<VariantOutcome> {
  const { runtime = virtualRuntime, folder, pcapFile, traceImsi, signal, onNotice } = options;
  const measurements = new Recording(plan.sampleIntervalMs, {
    ...RECORDING_LIMITS,
    ...(plan.durationMs === Infinity && { intervalsMax: ENDLESS_INTERVALS_MAX }),
  });
  const trace: TraceEvent[] = [];
  options.onStart?.(measurements);
  const stray = new AbortController();
  const endWatch = watchStrayErrors(plan.schemes, "a node", (error) => stray.abort(error));
  const ending = await runtime({
    plan,
    folder,
    pcapFile,
    traceImsi,
    signal: AbortSignal.any([stray.signal, ...(signal ? [signal] : [])]),
    onNotice,
    restartMme: options.restartMme,
    onSnapshot: (snapshot) => measurements.add(snapshot),
    onTrace: (event) => {
      if (trace.length < TRACE_EVENTS_MAX) trace.push(event);
    },
  }).finally(async () => {
    // Node reports a rejection only once the turn in which it came is over.
    await nextTurn();
    endWatch();
  });
  stray.signal.throwIfAborted();
  measurements.finish(ending.endedAtMs);
  trace.sort((a, b) => a.atMs - b.atMs);
  return { result: resultOf(plan, measurements, ending), measurements, trace };
}
