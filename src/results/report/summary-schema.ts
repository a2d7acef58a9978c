import { z } from "zod";
import { FAILURE_REASONS, type Summary, SUMMARY_VERSION } from "../summary.js";

function numbers<const Key extends string>(...keys: Key[]): Record<Key, z.ZodNumber> {
  return Object.fromEntries(keys.map((key) => [key, z.number()])) as Record<Key, z.ZodNumber>;
}

function byName<Value extends z.ZodType>(value: Value): z.ZodRecord<z.ZodString, Value> {
  return z.record(z.string(), value);
}

const numberOrNull = z.number().nullable();
const percentiles = z.object(numbers("mean", "p50", "p95", "p99", "max"));

const group = z.object({
  ...numbers("requested", "succeeded", "failed", "skipped", "pending", "rejects", "registered"),
  successRate: numberOrNull,
  latencyMs: percentiles,
  failures: z.object(numbers(...FAILURE_REASONS)),
  lastSuccessMs: numberOrNull,
});

const mme = z.object({
  ...numbers("received", "served", "rejected", "dropped", "queueMax", "utilisation", "registered"),
  dropRate: numberOrNull,
  queueWaitMs: percentiles,
});

const variant = z.object({
  endedAtMs: z.number(),
  interrupted: z.boolean(),
  groups: byName(group),
  radio: z.object({
    ...numbers("preambles", "collided", "barred", "rejected", "accessFailed"),
    ...numbers("pages", "pagesDropped"),
    collisionRate: numberOrNull,
  }),
  mme,
  mmes: byName(mme),
  schemes: byName(byName(numberOrNull)),
  nodes: byName(z.object({ ...numbers("cpuSeconds", "rssMbMax"), lagMs: percentiles })).optional(),
  faults: z.array(
    z.object({
      kind: z.enum(["restart", "pause", "capacity", "cut", "impair"]),
      atMs: z.number(),
      forMs: numberOrNull,
      description: z.string(),
    }),
  ),
  fidelity: z.object({ ok: z.boolean(), reasons: z.array(z.string()) }),
  thresholds: z.array(
    z.object({ rule: z.string(), value: z.union([numberOrNull, z.boolean()]), ok: z.boolean() }),
  ),
});

/** Checks a stored `summary.json`. */
export const summarySchema: z.ZodType<Summary> = z.object({
  version: z.literal(SUMMARY_VERSION),
  scenario: z.string(),
  seed: z.number(),
  runtime: z.enum(["live", "virtual"]),
  stormbed: z.string(),
  ok: z.boolean(),
  interrupted: z.boolean(),
  error: z.string().optional(),
  variants: byName(variant),
});
