/** What a figure measures, which decides the units that a threshold may give it. */
export type Measure = "count" | "share" | "ms" | "seconds" | "number" | "boolean";

export interface Shape {
  readonly [key: string]: Measure | Shape;
}

const percentilesMs = { mean: "ms", p50: "ms", p95: "ms", p99: "ms", max: "ms" } as const;

/** Under `groups.NAME`. */
export const groupShape = {
  requested: "count",
  succeeded: "count",
  failed: "count",
  skipped: "count",
  pending: "count",
  successRate: "share",
  latencyMs: percentilesMs,
} as const satisfies Shape;

/** Under `nodes.NAME`, in live runs only. */
export const nodeShape = { cpuSeconds: "seconds", rssMbMax: "number" } as const satisfies Shape;

/**
 * The rest of a variant's result that thresholds may name, but for `schemes.NAME.FIGURE`, which
 * each scheme declares.
 */
export const networkShape = {
  radio: { preambles: "count", collided: "count" },
  mme: {
    received: "count",
    served: "count",
    rejected: "count",
    dropped: "count",
    queueMax: "count",
    queueWaitMs: percentilesMs,
  },
  fidelity: { ok: "boolean" },
} as const satisfies Shape;
