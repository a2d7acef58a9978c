import { z } from "zod";
import * as shape from "../scenario/result-shape.js";

export { FAILURE_REASONS, type FailureReason } from "../scenario/result-shape.js";

export const SUMMARY_VERSION = 1;

/** In milliseconds. All are 0 when nothing was measured. */
export type Percentiles = z.infer<typeof shape.percentilesSchema>;
export type GroupResult = z.infer<typeof shape.groupSchema>;
/** All cells together. */
export type RadioResult = z.infer<typeof shape.radioSchema>;
/** Counts the messages that open a procedure. */
export type MmeResult = z.infer<typeof shape.mmeSchema>;
export type ProcedureResult = z.infer<typeof shape.procedureSchema>;
export type ShieldResult = z.infer<typeof shape.shieldSchema>;
export type BackEndResult = z.infer<typeof shape.backEndSchema>;
export type NodeResult = z.infer<typeof shape.nodeSchema>;
export type FaultResult = z.infer<typeof shape.faultSchema>;
export type Fidelity = z.infer<typeof shape.fidelitySchema>;
export type Continuation = z.infer<typeof shape.continuationSchema>;
export type ThresholdResult = z.infer<typeof shape.thresholdResultSchema>;
export type VariantResult = z.infer<typeof shape.variantSchema>;

export const summarySchema = z
  .object({
    version: z.literal(SUMMARY_VERSION),
    scenario: z.string(),
    seed: z.number(),
    runtime: z.enum(["live", "virtual"]),
    /** The version of stormbed that made the run. */
    stormbed: z.string(),
    /** Whether the run went to its end and every threshold held. */
    ok: z.boolean(),
    interrupted: z.boolean(),
    /** Why the run broke, if it did. `variants` then holds those that had ended before. */
    error: z.string().optional(),
    variants: shape.byName(shape.variantSchema),
  })
  .readonly();

/** What `summary.json` holds and `--json` prints. */
export type Summary = z.infer<typeof summarySchema>;
export type RuntimeName = Summary["runtime"];
