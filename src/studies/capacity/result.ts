import type { ThresholdResult } from "../../results/summary.js";
import type { SearchSpace } from "./search.js";
import type { StudyRuntime } from "../variations.js";

export interface Probe {
  /** As a scenario would have it, and as a number of the variant's `unit`. */
  readonly value: string;
  readonly amount: number;
  /** Whether every threshold held on every seed. */
  readonly ok: boolean;
  readonly runs: readonly {
    readonly seed: number;
    readonly thresholds: readonly ThresholdResult[];
    /** Why a live run's fidelity was not ok. */
    readonly doubt?: string;
  }[];
}

export interface VariantCapacity {
  /** With `no-limit`, `limit` is only the furthest value tried. */
  readonly outcome:
    "found" | "no-limit" | "none-holds" | "no-threshold" | "no-such-key" | "interrupted" | "broken";
  /** The furthest value at which the thresholds held. */
  readonly limit: string | null;
  /** The nearest value beyond it at which one failed. */
  readonly failsAt: string | null;
  /** Values short of the limit at which one failed too. */
  readonly alsoFailsAt: readonly string[];
  /** Whether there are none of those. */
  readonly monotonic: boolean;
  /** Why the scenario takes no value beyond the limit, where that ended the search. */
  readonly refusal: string | null;
  readonly unit: string;
  /** In rising order. */
  readonly probes: readonly Probe[];
}

/** What `capacity.json` holds and `--json` prints. */
export interface Capacity {
  readonly version: 1;
  readonly stormbed: string;
  readonly scenario: string;
  readonly runtime: StudyRuntime;
  readonly path: string;
  readonly seek: SearchSpace["seek"];
  readonly seeds: readonly number[];
  /** Whether every variant that has thresholds met them at some value. */
  readonly ok: boolean;
  readonly interrupted: boolean;
  /** Why a probe broke, which ends every search that is under way. */
  readonly error?: string;
  readonly variants: Readonly<Record<string, VariantCapacity>>;
}
