import { z } from "zod";
import type { VariantResult } from "../results/summary.js";
import { valueAt } from "../results/thresholds.js";
import type { VariantPlan } from "../scenario/plan.js";
import type { Work } from "./pool/pool.js";
import { performRun, type RunInput } from "./study-run.js";

/** What a sweep or a capacity search keeps of a run. */
export const outcomeSchema = z.object({
  /** By their paths in the result, as thresholds name them. */
  figures: z.record(z.string(), z.number().nullable()),
  thresholds: z.array(
    z.object({
      rule: z.string(),
      value: z.union([z.number(), z.boolean()]).nullable(),
      ok: z.boolean(),
    }),
  ),
});
export type Outcome = z.infer<typeof outcomeSchema>;

function flatten(value: unknown, path: string): [string, number | null][] {
  if (value === null || typeof value === "number") {
    return [[path, Number.isFinite(value) ? value : null]];
  }
  if (typeof value !== "object") return [];
  return Object.entries(value).flatMap(([key, inner]) => flatten(inner, `${path}.${key}`));
}

/** There can be hundreds of MMEs, so a single one's figures are kept only if a threshold asks. */
function figuresOf(result: VariantResult, plan: VariantPlan): Outcome["figures"] {
  return Object.fromEntries([
    ...(["groups", "radio", "mme", "schemes", "endedAtMs"] as const).flatMap((key) =>
      flatten(result[key], key),
    ),
    ...plan.thresholds.flatMap(({ path }) => flatten(valueAt(result, path), path.join("."))),
  ]);
}

export const work: Work<RunInput, Outcome> = {
  moduleUrl: import.meta.url,
  async perform(input, advance) {
    const { result, plan } = await performRun(input, advance);
    return { figures: figuresOf(result, plan), thresholds: [...result.thresholds] };
  },
};

export function holds({ thresholds }: { thresholds: readonly { ok: boolean }[] }): boolean {
  return thresholds.every(({ ok }) => ok);
}

/** The figures to show first: those that thresholds name, then those that most storms are about. */
export function headlinesOf(plans: readonly VariantPlan[]): string[] {
  const judged = plans.flatMap(({ thresholds }) =>
    thresholds.filter(({ value }) => typeof value === "number").map(({ path }) => path.join(".")),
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
