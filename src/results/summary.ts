import type { Fault } from "../scenario/plan.js";

export const SUMMARY_VERSION = 1;

/** In milliseconds. All are 0 when nothing was measured. */
export interface Percentiles {
  readonly mean: number;
  readonly p50: number;
  readonly p95: number;
  readonly p99: number;
  readonly max: number;
}

/** `restart` counts the requests that a swarm or the app server held when it was killed. */
export const FAILURE_REASONS = [
  "timeout",
  "rejected",
  "radio",
  "deadline",
  "unreachable",
  "restart",
] as const;
export type FailureReason = (typeof FAILURE_REASONS)[number];

export interface GroupResult {
  /** The sum of the next four. */
  readonly requested: number;
  readonly succeeded: number;
  readonly failed: number;
  /** Fell due with no device free to start it. */
  readonly skipped: number;
  /** Still under way or waiting at the end. */
  readonly pending: number;
  /** `succeeded / requested`; null when none. */
  readonly successRate: number | null;
  /** From due time to success. */
  readonly latencyMs: Percentiles;
  readonly failures: Readonly<Record<FailureReason, number>>;
  /** NAS rejects that the devices received, whether or not the request failed. */
  readonly rejects: number;
  /** Devices that are registered at the end. */
  readonly registered: number;
  /** The end of the last sample interval in which a request succeeded; null when none did. */
  readonly lastSuccessMs: number | null;
}

/** All cells together. */
export interface RadioResult {
  readonly preambles: number;
  /** Preambles that another UE chose too. */
  readonly collided: number;
  /** `collided / preambles`; null when none. */
  readonly collisionRate: number | null;
  /** Times that barring of any kind held an access back. */
  readonly barred: number;
  /** RRC connection requests that an eNodeB rejected. */
  readonly rejected: number;
  /** Random access procedures that ran out of preambles. */
  readonly accessFailed: number;
  /** Paging records sent, and those that found no room. */
  readonly pages: number;
  readonly pagesDropped: number;
}

/** Counts the messages that open a procedure. */
export interface MmeResult {
  readonly received: number;
  readonly served: number;
  readonly rejected: number;
  readonly dropped: number;
  /** `dropped / received`; null when none. */
  readonly dropRate: number | null;
  /** The longest that one queue has been. */
  readonly queueMax: number;
  /** From arrival to start of service. */
  readonly queueWaitMs: Percentiles;
  /** The share of the run spent serving, from 0 to 1. */
  readonly utilisation: number;
  /** UEs that are registered at the end. */
  readonly registered: number;
}

export interface NodeResult {
  readonly cpuSeconds: number;
  readonly rssMbMax: number;
  /** How late the node got round to its timers. */
  readonly lagMs: Percentiles;
}

export interface FaultResult {
  readonly kind: Fault["kind"];
  readonly atMs: number;
  /** Null for a fault that lasts to the end. */
  readonly forMs: number | null;
  /** For example "restart mme-1". */
  readonly description: string;
}

export interface Fidelity {
  /** False when the testbed's own limits could have changed the result. */
  readonly ok: boolean;
  /** Each starts with the node's name. */
  readonly reasons: readonly string[];
}

export interface ThresholdResult {
  readonly rule: string;
  /** Null when there was nothing to measure, which fails the threshold. */
  readonly value: number | boolean | null;
  readonly ok: boolean;
}

export interface VariantResult {
  /** Run time at the end of the drain. */
  readonly endedAtMs: number;
  readonly interrupted: boolean;
  readonly groups: Readonly<Record<string, GroupResult>>;
  readonly radio: RadioResult;
  /** All MMEs together. */
  readonly mme: MmeResult;
  /** Each MME process by name. */
  readonly mmes: Readonly<Record<string, MmeResult>>;
  /** Each scheme's own figures, by the scheme's name. */
  readonly schemes: Readonly<Record<string, Readonly<Record<string, number | null>>>>;
  /** Live only. */
  readonly nodes?: Readonly<Record<string, NodeResult>>;
  /** Those that began before the end. */
  readonly faults: readonly FaultResult[];
  readonly fidelity: Fidelity;
  readonly thresholds: readonly ThresholdResult[];
}

export type RuntimeName = "live" | "virtual";

/** What `summary.json` holds and `--json` prints. */
export interface Summary {
  readonly version: typeof SUMMARY_VERSION;
  readonly scenario: string;
  readonly seed: number;
  readonly runtime: RuntimeName;
  /** The version of stormbed that made the run. */
  readonly stormbed: string;
  /** Whether the run went to its end and every threshold held. */
  readonly ok: boolean;
  readonly interrupted: boolean;
  /** Why the run broke, if it did. `variants` then holds those that had ended before. */
  readonly error?: string;
  readonly variants: Readonly<Record<string, VariantResult>>;
}
