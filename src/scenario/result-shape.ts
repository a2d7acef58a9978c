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
  failures: {
    timeout: "count",
    rejected: "count",
    radio: "count",
    deadline: "count",
    unreachable: "count",
    restart: "count",
  },
  rejects: "count",
  registered: "count",
  lastSuccessMs: "ms",
} as const satisfies Shape;

/** Under `nodes.NAME`, in live runs only. */
export const nodeShape = {
  cpuSeconds: "seconds",
  rssMbMax: "number",
  lagMs: percentilesMs,
} as const satisfies Shape;

/** Under `mme` for all MMEs together, and under `mmes.NAME` for one. */
export const mmeShape = {
  received: "count",
  served: "count",
  rejected: "count",
  dropped: "count",
  dropRate: "share",
  queueMax: "count",
  queueWaitMs: percentilesMs,
  utilisation: "share",
  registered: "count",
} as const satisfies Shape;

/**
 * The rest of a variant's result that thresholds may name, but for `schemes.NAME.FIGURE`, which
 * each scheme declares.
 */
export const networkShape = {
  endedAtMs: "ms",
  radio: {
    preambles: "count",
    collided: "count",
    collisionRate: "share",
    barred: "count",
    rejected: "count",
    accessFailed: "count",
    pages: "count",
    pagesDropped: "count",
  },
  mme: mmeShape,
  fidelity: { ok: "boolean" },
} as const satisfies Shape;
