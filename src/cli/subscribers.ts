import { open } from "node:fs/promises";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { type Command, Option } from "commander";
import { InputError } from "../kernel/input-error.js";
import type { SubscriberFormat } from "../scenario/subscriber-export.js";
import { addScenarioOptions, repeated, type ScenarioFlags } from "./options.js";

const FORMATS: readonly SubscriberFormat[] = ["csv", "srsepc", "open5gs", "nextepc"];

const EXAMPLES = `
Examples:
  stormbed subscribers lab.yaml --format open5gs --out sims.json
  stormbed subscribers lab.yaml --format open5gs | mongoimport --db open5gs --collection subscribers
  stormbed subscribers lab.yaml --format srsepc --out user_db.csv

The output holds keys. A file is readable by you alone, and is never overwritten.`;

interface Flags extends ScenarioFlags {
  readonly format: SubscriberFormat;
  readonly variant?: string[];
  readonly out?: string;
}

async function writePrivately(file: string, lines: Iterable<string>): Promise<void> {
  try {
    const handle = await open(file, "wx", 0o600);
    await pipeline(Readable.from(lines), handle.createWriteStream());
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    const reason =
      code === "EEXIST"
        ? "exists already, and is left as it is; remove it, or choose another name"
        : `cannot be written (${code}); check the folder and its permissions`;
    throw new InputError(`--out ${file}: ${reason}`, { cause: error });
  }
}

async function subscribers(name: string, flags: Flags): Promise<void> {
  const { loadScenario } = await import("../scenario/load.js");
  const { chooseVariants } = await import("../run/choose-plans.js");
  const { subscriberLines } = await import("../scenario/subscriber-export.js");
  const scenario = await loadScenario(name, flags);
  for (const warning of scenario.warnings) console.error(`warning: ${warning}`);
  const { count, lines } = subscriberLines(chooseVariants(scenario, flags.variant), flags.format);
  if (flags.out === undefined) {
    // A reader that has seen enough, such as `head`, is no fault.
    return pipeline(Readable.from(lines), process.stdout, { end: false }).catch(
      (error: unknown) => {
        if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
      },
    );
  }
  await writePrivately(flags.out, lines);
  console.error(`Wrote ${count.toLocaleString("en-US")} subscribers to ${flags.out}`);
}

export function addSubscribersCommand(program: Command): void {
  const command = program
    .command("subscribers")
    .description("write a scenario's SIMs for an HSS")
    .argument("<SCENARIO>", "a YAML file or a built-in name")
    .addOption(
      new Option("--format <FORMAT>", "the last two are for mongoimport")
        .choices(FORMATS)
        .default("csv"),
    )
    .option("--out <FILE>", "write to this file (default: standard output)")
    .option("--variant <NAME>", "only this variant's SIMs (repeats)", repeated);
  addScenarioOptions(command).addHelpText("after", EXAMPLES).action(subscribers);
}
