// Runs the steps again in virtual time, and changes the model until it does as the MME did.
import { BACK_ENDS, type UeProcedure } from "../../nodes/settings.js";
import { figuresOf, residualOf } from "./figures.js";
import { firstGuess, oneServerGuess, withDelays } from "./first-guess.js";
import { leastSquares } from "./least-squares.js";
import { type Model, WORK_MS_MIN } from "./model.js";
import type { Observation } from "./observation.js";
import type { Step } from "./steps.js";
import { bestBurst, isWhole, type Sample, samplesOf } from "./sample.js";

/** Figures that are out by about 5% leave nothing for another shape of model to gain. */
const GOOD_LOSS = 0.05 ** 2;
const MAIN: readonly UeProcedure[] = ["attach", "service-request"];

export type Simulate = (step: Step, model: Model) => Promise<Observation>;

/** A positive number of the model that the fit may change. */
interface Parameter {
  readonly value: number;
  set(model: Model, value: number): Model;
}

function workParameter(model: Model, procedure: UeProcedure): Parameter {
  return {
    value: model.workMs[procedure] ?? 0,
    set: (to, ms) => ({ ...to, workMs: { ...to.workMs, [procedure]: Math.max(WORK_MS_MIN, ms) } }),
  };
}

function followUpParameter({ followUpMs: value }: Model): Parameter {
  return { value, set: (to, followUpMs) => ({ ...to, followUpMs }) };
}

function mainParameters(model: Model): Parameter[] {
  return [
    ...MAIN.map((procedure) => workParameter(model, procedure)),
    followUpParameter(model),
    { value: model.queue, set: (to, queue) => ({ ...to, queue }) },
    ...BACK_ENDS.flatMap((name) =>
      (["workMs", "queueMs"] as const).map((key) => ({
        value: model[name]?.[key] ?? 0,
        set: (to: Model, value: number): Model => ({
          ...to,
          [name]: { ...to[name], [key]: value },
        }),
      })),
    ),
  ];
}

export class Fit {
  constructor(
    private readonly samples: readonly Sample[],
    private readonly simulate: Simulate,
  ) {}

  async run(mmes: number): Promise<Model> {
    const guess = firstGuess(this.samples, mmes);
    const telling = this.telling();
    // For a core that is built like the model, arithmetic gives all but this closely.
    const mended = await this.adjust(guess, [followUpParameter(guess)], telling);
    let best = await this.adjust(mended.model, mainParameters(mended.model), telling);
    if (best.loss > GOOD_LOSS) {
      const other = oneServerGuess(guess, this.samples);
      const fitted = await this.adjust(other, mainParameters(other), telling);
      if (fitted.loss < best.loss) best = fitted;
    }
    let { model } = best;
    for (const procedure of Object.keys(model.workMs) as UeProcedure[]) {
      const burst = bestBurst(this.samples, procedure);
      if (burst === undefined || MAIN.includes(procedure)) continue;
      ({ model } = await this.adjust(model, [workParameter(model, procedure)], [burst]));
    }
    return model;
  }

  /** Small bursts and light loads tell nothing that the largest do not. */
  private telling(): Sample[] {
    return this.samples.filter((sample) => {
      const { kind, procedure } = sample.step;
      if (kind === "light" || !MAIN.includes(procedure)) return false;
      if (kind === "steady")
        return samplesOf(this.samples, kind, procedure).slice(-2).includes(sample);
      return kind !== "burst" || !isWhole(sample) || sample === bestBurst(this.samples, procedure);
    });
  }

  private async adjust(from: Model, wanted: readonly Parameter[], samples: readonly Sample[]) {
    const parameters = wanted.filter(({ value }) => value > 0 && value < Infinity);
    const modelAt = (point: readonly number[]): Model =>
      withDelays(
        parameters.reduce((model, one, at) => one.set(model, Math.exp(point[at] ?? 0)), from),
        this.samples,
      );
    const residualsOf = async ({ step, seen }: Sample, model: Model): Promise<number[]> => {
      const modelled = figuresOf(step, await this.simulate(step, model));
      return figuresOf(step, seen).map((figure, at) =>
        residualOf(figure, modelled[at]?.value ?? null),
      );
    };
    const { point, loss } = await leastSquares(
      async (at) => (await Promise.all(samples.map((one) => residualsOf(one, modelAt(at))))).flat(),
      parameters.map(({ value }) => Math.log(value)),
    );
    return { model: modelAt(point), loss };
  }
}
