import { z } from "zod";
import type { VariantResult } from "../results/summary.js";
import { valueAt } from "../results/figures.js";
import type { Threshold, VariantPlan } from "../scenario/plan.js";
import { thresholdResultSchema } from "../scenario/result-shape.js";
import type { Work } from "./pool/pool.js";
import { performRun, type RunInput } from "./study-run.js";
import { nameOfWindow } from "../nodes/common/request-tally.js";

/** What a sweep or a capacity search keeps of a run. */
export const outcomeSchema = z.object({
  /** By their paths in the result, as thresholds name them. */
  figures: z.record(z.string(), z.number().nullable()),
  thresholds: z.array(thresholdResultSchema),
  /** Only for a live run whose fidelity was not ok: the first reason. */
  doubt: z.string().optional(),
});
export type Outcome = z.infer<typeof outcomeSchema>;

function pathsIn(part: unknown, path: readonly string[]): (readonly string[])[] {
  if (typeof part !== "object" || part === null) return [path];
  return Object.entries(part).flatMap(([key, inner]) => pathsIn(inner, [...path, key]));
}

function nameOf({ path, window }: Threshold): string {
  return path.join(".") + (window ? ` ${nameOfWindow(window)}` : "");
}

/** There can be hundreds of MMEs, so a single one's figures are kept only if a threshold asks. */
function figuresOf(result: VariantResult, plan: VariantPlan): Outcome["figures"] {
  const {
    groups,
    radio,
    mme,
    schemes,
    endedAtMs,
    externalMme,
    shield = {},
    hss = {},
    gateway = {},
  } = result;
  const procedures = externalMme ? result.procedures : {};
  const paths = [
    ...pathsIn({ groups, radio, mme, shield, hss, gateway, procedures, schemes, endedAtMs }, []),
  ];
  const figures = [
    ...paths.map((path) => [path.join("."), valueAt(result, path)] as const),
    ...plan.thresholds.map(
      (rule, at) => [nameOf(rule), result.thresholds[at]?.value ?? null] as const,
    ),
  ];
  return Object.fromEntries(
    figures.flatMap(([name, value]) => (typeof value === "boolean" ? [] : [[name, value]])),
  );
}

export const work: Work<RunInput, Outcome> = {
  moduleUrl: import.meta.url,
  async perform(input, advance, live) {
    const { result, plan } = await performRun(input, advance, live);
    const doubt = live && result.fidelity.reasons[0];
    const outcome = { figures: figuresOf(result, plan), thresholds: [...result.thresholds] };
    return doubt === undefined ? outcome : { ...outcome, doubt };
  },
};

export function holds({ thresholds }: { thresholds: readonly { ok: boolean }[] }): boolean {
  return thresholds.every(({ ok }) => ok);
}

/** The figures to show first: those that thresholds name, then those that most storms are about. */
export function headlinesOf(plans: readonly VariantPlan[]): string[] {
  const judged = plans.flatMap(({ thresholds }) =>
    thresholds.filter(({ value }) => typeof value === "number").map(nameOf),
  );
  const groups = plans.flatMap(({ network }) => network.groups.map(({ name }) => `groups.${name}`));
  return [
    ...new Set([
      ...judged,
      ...groups.map((group) => `${group}.successRate`),
      "mme.dropped",
      ...groups.map((group) => `${group}.latencyMs.p99`),
      ...["mme.rejected", "mme.queueWaitMs.p99", "mme.utilisation", "radio.preambles"],
    ]),
  ];
}
