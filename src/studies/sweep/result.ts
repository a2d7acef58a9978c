import { holds } from "../outcome.js";
import { estimate, type Estimate } from "../statistics.js";
import type { Axis } from "./grid.js";
import type { JournalEntry } from "./journal.js";
import type { StudyRuntime } from "../variations.js";

/** One variant at one point of the grid, over all seeds. */
export interface SweepCell {
  /** The seeds that have finished. */
  readonly runs: number;
  /** Those of them in which every threshold held; null for a variant with no threshold. */
  readonly held: number | null;
  readonly thresholds: readonly { readonly rule: string; readonly held: number }[];
  /** By their paths in a run's result. */
  readonly figures: Readonly<Record<string, Estimate>>;
}

export interface SweepPoint {
  /** By path. */
  readonly values: Readonly<Record<string, string>>;
  readonly variants: Readonly<Record<string, SweepCell>>;
}

/** What `sweep.json` holds and `--json` prints. */
export interface Sweep {
  readonly version: 1;
  readonly stormbed: string;
  readonly scenario: string;
  readonly runtime: StudyRuntime;
  /** Live runs whose fidelity was not ok. */
  readonly doubtedRuns: number;
  readonly seeds: number;
  readonly vary: readonly Axis[];
  /** Whether every run finished, and every threshold held in each. */
  readonly ok: boolean;
  readonly interrupted: boolean;
  /** The paths of the figures that the table and the report show. */
  readonly headlines: readonly string[];
  readonly points: readonly SweepPoint[];
}

/** Every figure that any of the runs has, in the order in which they come. */
export function figurePaths(runs: readonly JournalEntry[]): string[] {
  const paths = new Set<string>();
  for (const { figures } of runs) for (const path of Object.keys(figures)) paths.add(path);
  return [...paths];
}

export function cellOf(runs: readonly JournalEntry[]): SweepCell {
  const thresholds = (runs[0]?.thresholds ?? []).map(({ rule }, at) => ({
    rule,
    held: runs.filter((run) => run.thresholds[at]?.ok).length,
  }));
  return {
    runs: runs.length,
    held: thresholds.length > 0 ? runs.filter(holds).length : null,
    thresholds,
    figures: Object.fromEntries(
      figurePaths(runs).map((path) => [path, estimate(runs.map(({ figures }) => figures[path]))]),
    ),
  };
}
