import type { Command } from "commander";
import type { CalibrateOptions } from "../studies/calibrate/calibrate.js";
import { addPoolOptions, addVariationOptions, runStudy, type StudyFlags } from "./study-options.js";

const EXAMPLES = `
It overloads the MME on purpose, in about 15 short steps with up to 2,000 of the scenario's SIMs.

Examples:
  stormbed calibrate lab.yaml --out model.yaml --restart-mme 'ssh core sudo systemctl restart open5gs-mmed'
  stormbed run model.yaml --virtual

Exit codes: 0 a model was written, 1 a step broke, 2 bad input, 130 interrupted.`;

async function calibrateCommand(
  source: string,
  flags: CalibrateOptions & StudyFlags,
): Promise<void> {
  const { calibrate } = await import("../studies/calibrate/calibrate.js");
  const { calibrationText } = await import("../studies/calibrate/text.js");
  await runStudy(flags, {
    name: "the calibration",
    isSearch: true,
    run: (listeners, pool) => calibrate(source, { ...flags, ...listeners }, pool),
    describe: calibrationText,
  });
}

export function addCalibrateCommand(program: Command): void {
  const command = program
    .command("calibrate")
    .description("measure a scenario's MME from outside, and write the scenario with a model of it")
    .requiredOption("--out <FILE>", "the scenario to write")
    .option("--report <DIR>", "the folder for the report (default: a new one under runs/)");
  addPoolOptions(addVariationOptions(command))
    .addHelpText("after", EXAMPLES)
    .action(calibrateCommand);
}
