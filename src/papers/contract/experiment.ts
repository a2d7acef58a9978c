import type { Measurements } from "../../kernel/measurements.js";
import type { VariantResult } from "../../results/summary.js";
import type { VariantPlan } from "../../scenario/plan.js";
import type { Quantity } from "./quantity.js";

/** One seed of an experiment, after it has run. */
export interface FinishedRun {
  readonly result: VariantResult;
  readonly measured: Measurements;
  readonly plan: VariantPlan;
}

/** `x` and `y` have the same length. A `y` of null is a gap. */
export interface Curve {
  readonly x: readonly number[];
  readonly y: readonly (number | null)[];
}

/** How many seeds to run without and with `--quick`. They are always 1 to N. */
export interface Seeds {
  readonly normal: number;
  /** 0 leaves the experiment, and the rows that need it, out of a quick run. */
  readonly quick: number;
}

export interface ExperimentDefinition<NumberName extends string, CurveName extends string> {
  /** Unique in its suite, from a-z, 0-9, `.` and `-`. It names files, and `--only` matches it. */
  readonly name: string;
  /** What a scenario file would hold, with no `variants`. Its `name` and `seed` are filled in. */
  readonly scenario: Readonly<Record<string, unknown>>;
  /** A number that is null or not finite has no value, which fails any band on it. */
  readonly numbers: Readonly<Record<NumberName, (run: FinishedRun) => number | null>>;
  readonly curves?: Readonly<Record<CurveName, (run: FinishedRun) => Curve>>;
  /** The parts of its workload or radio that were chosen to match the paper, joined by "; ". */
  readonly fitted?: string;
  /** In place of the suite's. */
  readonly seeds?: Seeds;
  /** Roughly how many requests one seed handles, where the scenario hides it (retries, moves). */
  readonly cost?: number;
}

export interface CurveReference {
  readonly experiment: string;
  readonly curve: string;
}

/** An ordinary scenario, and what to read from its runs. */
export interface Experiment<
  NumberName extends string = string,
  CurveName extends string = string,
> extends ExperimentDefinition<NumberName, CurveName> {
  number(name: NumberName): Quantity;
  curve(name: CurveName): CurveReference;
}

export function experiment<NumberName extends string, CurveName extends string = never>(
  definition: ExperimentDefinition<NumberName, CurveName>,
): Experiment<NumberName, CurveName> {
  return {
    ...definition,
    number: (name) => ({
      experiments: [definition.name],
      valueIn: (read) => read(definition.name, name),
    }),
    curve: (name) => ({ experiment: definition.name, curve: name }),
  };
}

/** All intervals are this long but a run's last, which ends with the drain. */
function intervalMsOf({ timesMs }: Measurements): number {
  const [first = 0, second = 0] = timesMs;
  return timesMs.length > 2 ? second - first : first;
}

/**
 * One value for each sample interval, such as a gauge's `perInterval`, against seconds. A short
 * last interval stands where a whole one would end, so that seeds which end apart still line up.
 */
export function overTime(measured: Measurements, values: readonly (number | null)[]): Curve {
  const { timesMs } = measured;
  const intervalMs = intervalMsOf(measured);
  return { x: timesMs.map((_, at) => ((timesMs[0] ?? 0) + at * intervalMs) / 1000), y: values };
}

/** A counter's `perInterval` as a rate a second, against seconds. */
export function rateOverTime(measured: Measurements, counts: readonly number[]): Curve {
  const rates = measured.timesMs.map((endMs, at) => {
    const startMs = measured.timesMs[at - 1] ?? endMs - intervalMsOf(measured);
    return endMs > startMs ? ((counts[at] ?? 0) * 1000) / (endMs - startMs) : null;
  });
  return overTime(measured, rates);
}
