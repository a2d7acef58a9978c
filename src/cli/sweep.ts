import type { Command } from "commander";
import type { SweepOptions } from "../studies/sweep/sweep.js";
import { repeated } from "./options.js";
import {
  addStudyOptions,
  addVariationOptions,
  runStudy,
  seedCount,
  type StudyFlags,
} from "./study-options.js";

const EXAMPLES = `
Examples:
  stormbed sweep meter-storm --vary mme.capacity=500/s,1000/s,2000/s --seeds 10
  stormbed sweep storm.yaml --vary devices.meters.count=2000,8000 --vary network.cells=1,2,4
  stormbed sweep storm.yaml --vary 'schemes={},{overload-start: {}}' --out schemes

To resume a sweep that was interrupted, repeat its command with --out and its folder.

Exit codes: 0 fine, 1 a run broke, 2 bad input, 99 a threshold failed in some run, 130 interrupted.`;

async function sweepCommand(source: string, flags: SweepOptions & StudyFlags): Promise<void> {
  const { sweep } = await import("../studies/sweep/sweep.js");
  const { sweepText } = await import("../studies/sweep/text.js");
  await runStudy(flags, {
    name: "the sweep",
    run: (listeners, pool) => sweep(source, { ...flags, ...listeners }, pool),
    describe: sweepText,
  });
}

export function addSweepCommand(program: Command): void {
  const command = program
    .command("sweep")
    .description("run a grid of values over several seeds, with confidence intervals")
    .requiredOption("--vary <PATH=A,B,C>", "a key and its values; several make a grid", repeated)
    .option("--seeds <N>", "run each point with seeds 1 to N", seedCount, 5);
  addStudyOptions(addVariationOptions(command), EXAMPLES).action(sweepCommand);
}
