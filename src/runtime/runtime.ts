import type { TraceEvent } from "../kernel/node.js";
import type { Snapshot } from "../results/snapshot.js";
import type { VariantPlan } from "../scenario/plan.js";

/** What a runtime is asked to do with one variant. */
export interface VariantJob {
  readonly plan: VariantPlan;
  /** The run folder, and the resolved scenario from which live nodes plan themselves. */
  readonly folder?: { readonly path: string; readonly scenarioFile: string };
  /** Where to write a capture of every message. */
  readonly pcapFile?: string;
  readonly traceImsi?: string;
  /** A shell command that restarts an external MME: before the run, and for a `restart` fault. */
  readonly restartMme?: string;
  /** Ends the run early. The runtime still delivers a last snapshot of every node. */
  readonly signal?: AbortSignal;
  /** Each node's snapshots come in order of time; nodes may be out of step with each other. */
  onSnapshot(snapshot: Snapshot): void;
  onTrace?(event: TraceEvent): void;
  /** Something that the user should read, such as why a capture was cut short. */
  onNotice?(text: string): void;
}

export interface VariantEnding {
  readonly endedAtMs: number;
  readonly interrupted: boolean;
  /** Why the result cannot be trusted, beyond what the nodes' own metrics show. */
  readonly fidelityReasons: readonly string[];
}

/** Rejects with a `RunError` or a `SchemeError` when the run breaks. */
export type Runtime = (job: VariantJob) => Promise<VariantEnding>;

/** The run broke. The message says where and why, and is shown with no stack trace. */
export class RunError extends Error {
  override readonly name = "RunError";
}
