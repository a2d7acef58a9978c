import { formatDuration } from "../../kernel/units.js";
import { formatMs } from "../../results/format.js";
import type { Recording } from "../../results/recording.js";
import type { Page, Verdict } from "../../results/report/page.js";
import type { Column, RunFacts } from "../../results/report/run-page/column.js";
import { runPage } from "../../results/report/run-page/run-page.js";
import { type VariantView, viewVariant } from "../../results/report/variant-view.js";
import type { RuntimeName, VariantResult } from "../../results/summary.js";
import { resultOf } from "../../results/variant-result.js";
import type { VariantPlan } from "../../scenario/plan.js";
import type { Scenario } from "../../scenario/scenario.js";
import { VERSION } from "../../runtime/version.js";
import { PageServer } from "./page-server.js";

export interface LiveViewOptions {
  readonly scenario: Pick<Scenario, "name" | "seed">;
  readonly runtime: RuntimeName;
  /** A free one by default. */
  readonly port?: number;
}

export interface LiveView {
  readonly url: string;
  /** A variant has begun. Its recording is read only while someone is looking. */
  watch(plan: VariantPlan, recording: Recording): void;
  finish(view: VariantView, result: VariantResult): void;
  close(): Promise<void>;
}

interface Running {
  readonly plan: VariantPlan;
  readonly recording: Recording;
}

function columnSoFar(run: RunFacts, { plan, recording }: Running): Column {
  const endedAtMs = recording.completeMs;
  const view = viewVariant(plan, recording, [], { measured: recording.between(-1, endedAtMs) });
  // A scheme's figures are written for a whole run, and may not hold for part of one.
  const ending = { endedAtMs, interrupted: false, fidelityReasons: [] };
  const result = resultOf({ ...plan, schemes: [] }, recording, ending);
  return { label: plan.variant, run, view, result, isRunning: true };
}

function progressOf({ plan, recording }: Running): string {
  const total = plan.durationMs === Infinity ? "" : ` of ${formatDuration(plan.durationMs)}`;
  const isDraining = recording.completeMs > plan.durationMs;
  return `${plan.variant} (${isDraining ? "draining" : formatMs(recording.completeMs) + total})`;
}

/** The report of a run that is still going on, served on loopback. */
export async function openLiveView(options: LiveViewOptions): Promise<LiveView> {
  const { scenario, runtime, port = 0 } = options;
  const run = { scenario: scenario.name, seed: scenario.seed, runtime, stormbed: VERSION };
  const variants = new Map<string, Column | Running>();
  let isOver = false;

  const status = (running: readonly Running[]): Verdict | undefined => {
    const progress = running.map(progressOf).join(", ");
    if (!isOver) return { tone: "neutral", text: `Running ${progress || "…"}` };
    if (running.length === 0 && variants.size > 0) return undefined;
    return { tone: "bad", text: `The run broke off. The terminal says why.` };
  };
  const currentPage = (): Page => {
    const all = [...variants.values()];
    const verdict = status(all.filter((variant) => "plan" in variant));
    if (all.length === 0) return { title: scenario.name, verdict, sections: [] };
    const page = runPage(all.map((each) => ("plan" in each ? columnSoFar(run, each) : each)));
    return { ...page, verdict: verdict ?? page.verdict };
  };

  const server = new PageServer(currentPage);
  return {
    url: await server.listen(port),
    watch: (plan, recording) => void variants.set(plan.variant, { plan, recording }),
    finish: (view, result) => void variants.set(view.name, { label: view.name, run, view, result }),
    close: () => {
      isOver = true;
      return server.close();
    },
  };
}
