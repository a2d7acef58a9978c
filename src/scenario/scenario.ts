import type { VariantPlan } from "./plan.js";

export interface LoadOptions {
  /** Each is `PATH=VALUE`, as `--set` takes it. */
  readonly set?: readonly string[];
  /** In place of the scenario's. */
  readonly seed?: number;
}

/** A checked scenario with every default filled in. */
export interface Scenario {
  readonly name: string;
  readonly description: string | undefined;
  readonly seed: number;
  /** In the order of the file. */
  readonly variants: readonly VariantPlan[];
  /** What is allowed but may be a mistake, each with its file, line and key. */
  readonly warnings: readonly string[];
  /** Absolute paths of its traces, subscriber lists, scheme modules and their relative imports. */
  readonly files: readonly string[];
  /**
   * YAML that loads as this same scenario, with `set` and `seed` applied. `locate` gives the
   * path to write for each of `files`; by default they stay absolute.
   */
  toYaml(locate?: (file: string) => string): string;
}
