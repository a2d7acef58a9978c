import { InvalidArgumentError, Option, type Command } from "commander";
import type { CapacityOptions } from "../studies/capacity/capacity.js";
import {
  addStudyOptions,
  addVariationOptions,
  runStudy,
  seedCount,
  type StudyFlags,
} from "./study-options.js";

const EXAMPLES = `
Examples:
  stormbed capacity storm.yaml --vary devices.meters.count
  stormbed capacity storm.yaml --vary devices.phones.traffic.0.rate=10/s..5000/s --seeds 3
  stormbed capacity storm.yaml --vary mme.capacity --smallest

Exit codes: 0 fine, 1 a run broke, 2 bad input, 99 no value met the thresholds, 130 interrupted.`;

function onlyOne(value: string, earlier?: string): string {
  if (earlier === undefined) return value;
  throw new InvalidArgumentError("A search varies one key. For several, use sweep.");
}

function percent(text: string): number {
  const value = Number(/^(\d+\.?\d*|\.\d+)%$|^0$/.exec(text)?.[0].replace("%", ""));
  if (value <= 50) return value / 100;
  throw new InvalidArgumentError("Give a percentage from 0% to 50%, with its sign.");
}

async function capacityCommand(source: string, flags: CapacityOptions & StudyFlags): Promise<void> {
  const { findCapacity } = await import("../studies/capacity/capacity.js");
  const { capacityText } = await import("../studies/capacity/text.js");
  await runStudy(flags, {
    name: "the search",
    isSearch: true,
    run: (listeners, pool) => findCapacity(source, { ...flags, ...listeners }, pool),
    describe: capacityText,
  });
}

export function addCapacityCommand(program: Command): void {
  const command = program
    .command("capacity")
    .description("find the largest value of a key at which the thresholds still hold")
    .requiredOption("--vary <PATH[=LOW..HIGH]>", "a count, a rate or a duration", onlyOne)
    .option("--smallest", "find the smallest value, for a key of which more is better")
    .option("--seeds <N>", "a value must hold on seeds 1 to N (default: the scenario's)", seedCount)
    .addOption(
      new Option(
        "--precision <PERCENT>",
        "how close to get (default: 1%; for an external MME, 5%)",
      ).argParser(percent),
    );
  addStudyOptions(addVariationOptions(command), EXAMPLES).action(capacityCommand);
}
