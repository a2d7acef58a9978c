import { estimate, firstSeeds, type Estimate } from "../../studies/statistics.js";
import type { CurveReference, Quantity } from "../contract/index.js";
import type { Sample } from "./measure.js";

export interface Point extends Estimate {
  readonly x: number;
}

/** What the experiments of one paper have given so far, seed by seed. */
export class Samples {
  private readonly byExperiment = new Map<string, Map<number, Sample>>();

  /** `seeds` has the count for each experiment that is to run. */
  constructor(private readonly seeds: ReadonlyMap<string, number>) {
    for (const name of seeds.keys()) this.byExperiment.set(name, new Map());
  }

  add(experiment: string, seed: number, sample: Sample): void {
    this.byExperiment.get(experiment)?.set(seed, sample);
  }

  isComplete(): boolean {
    return [...this.seeds].every(([name, count]) => this.byExperiment.get(name)?.size === count);
  }

  /** The seeds that all of its experiments are to run: 0 if one of them is left out. */
  seedsPlanned(quantity: Quantity): number {
    return Math.min(...quantity.experiments.map((name) => this.seeds.get(name) ?? 0));
  }

  /** For each planned seed: its value, null if it has none, or nothing if it has not finished. */
  values(quantity: Quantity): (number | null | undefined)[] {
    return firstSeeds(this.seedsPlanned(quantity)).map((seed) => {
      const sampleOf = (name: string): Sample | undefined => this.byExperiment.get(name)?.get(seed);
      if (!quantity.experiments.every(sampleOf)) return undefined;
      const value = quantity.valueIn((name, number) => sampleOf(name)?.numbers[number] ?? NaN);
      return Number.isFinite(value) ? value : null;
    });
  }

  /** Runs end at different times, so each `x` is averaged over the seeds that reach it. */
  curve({ experiment, curve }: CurveReference): Point[] {
    const valuesAt = new Map<number, (number | null)[]>();
    for (const seed of firstSeeds(this.seeds.get(experiment) ?? 0)) {
      const { x = [], y = [] } = this.byExperiment.get(experiment)?.get(seed)?.curves[curve] ?? {};
      for (const [index, at] of x.entries()) {
        const values = valuesAt.get(at) ?? [];
        values.push(y[index] ?? null);
        valuesAt.set(at, values);
      }
    }
    return [...valuesAt]
      .sort(([a], [b]) => a - b)
      .map(([x, values]) => ({ x, ...estimate(values) }));
  }
}
