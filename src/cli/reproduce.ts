import { Argument, type Command } from "commander";
import { builtInPaper, PAPER_NAMES } from "../papers/registry.js";
import type { ReproduceOptions } from "../papers/reproduce/reproduce.js";
import { repeated } from "./options.js";
import { addStudyOptions, runStudy, seedCount, type StudyFlags } from "./study-options.js";

const EXAMPLES = `
Examples:
  stormbed reproduce tr-37868                         one paper
  stormbed reproduce --quick                          every paper, with fewer seeds
  stormbed reproduce tr-37868 --only 30000 --seeds 5  one experiment

A row is judged against a published number, a published claim, or only our own regression band.
A row that does not reproduce says so, and fails only if it leaves its regression band.

Exit codes: 0 fine, 1 a run broke, 2 bad input, 99 a band failed, 130 interrupted.`;

async function reproduceCommand(
  paper: string | undefined,
  flags: ReproduceOptions & StudyFlags,
): Promise<void> {
  const { reproduce } = await import("../papers/reproduce/reproduce.js");
  const { reproductionText } = await import("../papers/reproduce/text.js");
  const sources = (paper === undefined ? PAPER_NAMES : [paper]).map(builtInPaper);
  await runStudy(flags, {
    name: paper ?? "the papers",
    run: (listeners, pool) => reproduce(sources, { ...flags, ...listeners }, pool),
    describe: reproductionText,
  });
}

export function addReproduceCommand(program: Command): void {
  const command = program
    .command("reproduce")
    .description("run a paper's experiments, and show the published figures beside ours")
    .addArgument(new Argument("[PAPER]", "all of them by default").choices(PAPER_NAMES))
    .option("--quick", "fewer seeds, and bands on a mean widened by three standard errors")
    .option("--full", "the paper's own scale, where the default is a smaller one")
    .option("--seeds <N>", "run every experiment with seeds 1 to N", seedCount)
    .option(
      "--only <PATTERN>",
      "experiments with this in their names; * is any text (repeats)",
      repeated,
    );
  addStudyOptions(command, EXAMPLES).action(reproduceCommand);
}
