import type { Command } from "commander";
import { addRestartOption, repeated, wholeNumber } from "./options.js";
import type { studyWithTerminal } from "./study-with-terminal.js";

const JOBS_MAX = 256;
const SEEDS_MAX = 1_000;

export const seedCount = wholeNumber(1, SEEDS_MAX);

export interface StudyFlags {
  readonly jobs?: number;
  readonly out?: string;
  readonly json?: boolean;
}

export function addPoolOptions(command: Command): Command {
  return command
    .option("--jobs <N>", "runs at a time (default: one for each core)", wholeNumber(1, JOBS_MAX))
    .option("--json", "put the result as JSON on standard output, and the table on standard error");
}

export function addStudyOptions(command: Command, examples: string): Command {
  return addPoolOptions(command)
    .option("--out <DIR>", "the folder for this study (default: a new one under runs/)")
    .addHelpText("after", examples);
}

export function addVariationOptions(command: Command): Command {
  return addRestartOption(command)
    .argument("<SCENARIO>", "a YAML file or a built-in name")
    .option("--set <PATH=VALUE>", "change one key of the scenario in every run (repeats)", repeated)
    .option("--variant <NAME>", "study only this variant (repeats)", repeated);
}

/** Loads the pool only now, so that the other commands start without it. */
export const runStudy: typeof studyWithTerminal = async (flags, study) =>
  (await import("./study-with-terminal.js")).studyWithTerminal(flags, study);
