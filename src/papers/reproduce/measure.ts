import { unlessEmpty } from "../../results/unless-empty.js";
import { performRun, type RunInput } from "../../studies/study-run.js";
import type { Work } from "../../studies/pool/pool.js";
import type { Curve } from "../contract/index.js";
import { loadPaper, suiteOf } from "./suite.js";

export interface ExperimentInput extends RunInput {
  readonly paperUrl: string;
  readonly full: boolean;
  readonly experiment: string;
}

/** What one seed of an experiment gave. */
export interface Sample {
  readonly numbers: Readonly<Record<string, number | null>>;
  readonly curves: Readonly<Record<string, Curve>>;
}

/** Measuring happens in the worker, so that a run's whole recording never leaves it. */
export const work: Work<ExperimentInput, Sample> = {
  moduleUrl: import.meta.url,
  async perform(input, advance) {
    const { experiments } = suiteOf(await loadPaper(input.paperUrl), input.full);
    const experiment = experiments.find(({ name }) => name === input.experiment);
    if (experiment === undefined) throw new Error(`no experiment is named ${input.experiment}`);
    const run = await performRun(input, advance);
    const numbers = Object.entries(experiment.numbers).map(
      ([name, read]) =>
        [name, unlessEmpty(run.measured, (measured) => read({ ...run, measured }))] as const,
    );
    const curves = Object.entries(experiment.curves ?? {}).map(
      ([name, read]) => [name, read(run)] as const,
    );
    return { numbers: Object.fromEntries(numbers), curves: Object.fromEntries(curves) };
  },
};
