import { BACK_ENDS, type UeProcedure } from "../../nodes/settings.js";
import { errorOf, type Figure, figuresOf, MEAN_LATENCY, SUCCEEDED } from "./figures.js";
import {
  keysOf,
  type Limit,
  limitOf,
  type Model,
  type ModelKeys,
  NO_TIMEOUT_MS,
  WORK_MS_MIN,
} from "./model.js";
import type { Observation } from "./observation.js";
import type { Step } from "./steps.js";
import type { Sample } from "./sample.js";

export interface ComparedFigure extends Pick<Figure, "name" | "unit"> {
  readonly measured: number | null;
  readonly modelled: number | null;
  /** For a share, the difference. For a time, that over the measured one plus 10 ms. */
  readonly error: number | null;
}

export interface ComparedStep extends Pick<Step, "name" | "kind" | "procedure" | "requests"> {
  /** Null for a burst. */
  readonly perSecond: number | null;
  readonly figures: readonly ComparedFigure[];
}

export interface Fitting {
  readonly model: ModelKeys;
  /** For each procedure that was measured: how many a second the model serves, and what limits it. */
  readonly limits: Readonly<Partial<Record<UeProcedure, Limit>>>;
  /** In the steps of lasting load: the mean latency's median error, and the share's largest. */
  readonly error: { readonly ofTimes: number; readonly ofShares: number };
  /** What the steps could not show. */
  readonly caveats: readonly string[];
  readonly steps: readonly ComparedStep[];
}

/** What `calibration.json` holds and `--json` prints. An interrupted one has no model. */
export interface Calibration extends Partial<Fitting> {
  readonly version: 1;
  readonly stormbed: string;
  readonly scenario: string;
  readonly variant: string;
  readonly runtime: "live" | "virtual";
  readonly ok: boolean;
  readonly interrupted: boolean;
  /** The scenario with the model. */
  readonly file: string;
}

export const PARTS = { mme: "the MME", hss: "the HSS", gateway: "the gateway" };

/** Beyond these, the model is a poor likeness. */
const ERROR_MAX = { ofTimes: 0.25, ofShares: 0.15 };

export function isPoor({ ofTimes, ofShares }: Fitting["error"]): boolean {
  return ofTimes > ERROR_MAX.ofTimes || ofShares > ERROR_MAX.ofShares;
}

function compared({ step, seen }: Sample, modelled: Observation): ComparedStep {
  const { name, kind, procedure, requests, perSecond } = step;
  const others = figuresOf(step, modelled);
  const figures = figuresOf(step, seen).map((figure, at) => {
    const value = others[at]?.value ?? null;
    const values = { measured: figure.value, modelled: value, error: errorOf(figure, value) };
    return { name: figure.name, unit: figure.unit, ...values };
  });
  return {
    name,
    kind,
    procedure,
    requests,
    perSecond: perSecond < Infinity ? perSecond : null,
    figures,
  };
}

function errorIn(steps: readonly ComparedStep[]): Fitting["error"] {
  const errorsOf = (wanted: string): number[] =>
    steps
      .flatMap(({ figures }) => figures)
      .flatMap(({ name, error }) => (name === wanted && error !== null ? Math.abs(error) : []))
      .sort((a, b) => a - b);
  const times = errorsOf(MEAN_LATENCY);
  return { ofTimes: times[times.length >> 1] ?? 0, ofShares: errorsOf(SUCCEEDED).at(-1) ?? 0 };
}

export function errorText({ ofTimes, ofShares }: Fitting["error"]): string {
  const times = `its latencies are typically out by ${Math.round(100 * ofTimes)}%`;
  return `${times}, and its success rates by ${Math.round(100 * ofShares)} points at most`;
}

function caveatsOf(model: Model, samples: readonly Sample[], inBursts: Fitting["error"]): string[] {
  const failed = samples.filter(({ step }) => !(step.procedure in model.workMs));
  const doubted = samples.filter(({ seen }) => seen.doubt !== undefined);
  const caveats = [
    isPoor(inBursts) && `It does not follow sudden bursts: ${errorText(inBursts)}.`,
    // The fit ends at its bound only to within rounding.
    model.workMs["service-request"] <= 1.01 * WORK_MS_MIN &&
      "No limit to the MME's capacity showed.",
    model.queue === Infinity && "No step filled the MME's queue, so the model's has no limit.",
    ...BACK_ENDS.map((name) => {
      const { workMs = 0, timeoutMs } = model[name] ?? {};
      if (workMs === 0)
        return `No step showed a limit of ${PARTS[name]}, so the model gives it none.`;
      return (
        timeoutMs === NO_TIMEOUT_MS &&
        `The MME never gave ${PARTS[name]} up, so the model waits for 60 s.`
      );
    }),
    ...failed.map(({ step }) => `No ${step.procedure} succeeded, so it is priced like a call.`),
    doubted.length > 0 &&
      `In ${doubted.length} of ${samples.length} steps the testbed may have been the limit: ${doubted[0]?.seen.doubt ?? ""}.`,
  ];
  return caveats.filter((caveat) => caveat !== false);
}

/** `modelled` has what the model did in each of the samples' steps. */
export function fittingOf(
  model: Model,
  samples: readonly Sample[],
  modelled: readonly Observation[],
): Fitting {
  const steps = samples.flatMap((sample, at) =>
    modelled[at] ? compared(sample, modelled[at]) : [],
  );
  const procedures = Object.keys(model.workMs) as UeProcedure[];
  return {
    model: keysOf(model),
    limits: Object.fromEntries(procedures.map((name) => [name, limitOf(model, name)])),
    error: errorIn(steps.filter(({ kind }) => kind === "steady" || kind === "overload")),
    caveats: caveatsOf(model, samples, errorIn(steps.filter(({ kind }) => kind === "burst"))),
    steps,
  };
}
