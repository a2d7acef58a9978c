import { InputError } from "../../kernel/input-error.js";
import { formatPercent } from "../../results/format.js";
import { writeAtomically } from "../../results/run-folder.js";
import { chooseVariants } from "../../run/choose-plans.js";
import { VERSION } from "../../runtime/version.js";
import { loadScenario } from "../../scenario/load.js";
import { createStudyFolder, toJson, writeStudy } from "../files.js";
import { Interrupted, type Pool } from "../pool/pool.js";
import type { StudyOptions } from "../variations.js";
import { Fit, type Simulate } from "./fit.js";
import { checkDestination, modelledScenario } from "./modelled-scenario.js";
import { type Observation, work } from "./observation.js";
import { calibrationPage } from "./page.js";
import { type Calibration, fittingOf } from "./result.js";
import type { Step } from "./steps.js";
import { Subject } from "./subject.js";
import { Survey } from "./survey.js";

export interface CalibrateOptions extends StudyOptions {
  /** The scenario to write. */
  readonly out: string;
  /** The folder for the report. */
  readonly report?: string;
}

/** Loads a scenario's MME from outside, fits a model to it, and writes the scenario with that. */
export async function calibrate(
  source: string,
  options: CalibrateOptions,
  pool: Pool,
): Promise<{ result: Calibration; folder: string }> {
  const { out: file, set, restartMme, onNotice } = options;
  checkDestination(file);
  if ((options.variant?.length ?? 0) > 1) {
    throw new InputError("--variant: calibrate measures the MME of one variant; name one");
  }
  const scenario = await loadScenario(source, { set });
  const [plan] = chooseVariants(scenario, options.variant);
  if (plan === undefined) throw new InputError(`${source} has no variant`);
  const subject = new Subject(scenario, plan);
  const runtime = subject.isExternal ? "live" : "virtual";
  if (restartMme !== undefined && !subject.isExternal) {
    throw new InputError(
      "--restart-mme is for an external MME; add mme.address, or remove the flag",
    );
  }
  const folder = await createStudyFolder(`${scenario.name}-calibrate`, options.report);
  options.onFolder?.(folder, runtime);
  if (subject.isExternal && restartMme === undefined) {
    onNotice?.("warning: some steps overload the MME; with --restart-mme, none can spoil the next");
  }

  const observe = (step: Step, yaml: string, isLive = false): Promise<Observation> => {
    const input = {
      yaml,
      variant: "default",
      seed: plan.seed,
      procedure: step.procedure,
      restartMme,
    };
    return pool.run(work, { label: step.name, cost: step.requests, input, isLive });
  };
  const survey = new Survey(subject, async (step) => {
    const seen = await observe(step, subject.measuring(step), subject.isExternal);
    onNotice?.(`${step.name}: ${formatPercent(seen.succeeded / seen.requested)} succeeded`);
    return seen;
  });
  const simulate: Simulate = (step, model) => observe(step, subject.modelling(step, model));
  const about = {
    version: 1,
    stormbed: VERSION,
    scenario: scenario.name,
    variant: plan.variant,
    runtime,
    file,
  } as const;
  try {
    await survey.run();
    onNotice?.("fitting the model, in virtual time");
    const { samples } = survey;
    const model = await new Fit(samples, simulate).run(plan.network.mmes.length);
    const modelled = await Promise.all(samples.map(({ step }) => simulate(step, model)));
    const fitting = fittingOf(model, samples, modelled);
    const result = { ...about, ok: true, interrupted: false, ...fitting };
    await writeAtomically(file, modelledScenario(scenario, plan.variant, model, file));
    const text = { "calibration.json": toJson(result) };
    await writeStudy(folder, { text, csv: {}, report: calibrationPage(result, fitting) });
    return { result, folder };
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    const result = { ...about, ok: false, interrupted: true };
    const verdict = { tone: "warning", text: "Interrupted, so no model was written" } as const;
    const report = { title: scenario.name, verdict, sections: [] };
    await writeStudy(folder, { text: { "calibration.json": toJson(result) }, csv: {}, report });
    return { result, folder };
  }
}
