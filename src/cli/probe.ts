import type { Command } from "commander";
import { formatMs } from "../results/format.js";
import { type Colours, coloursFor, wrap } from "../results/terminal/style.js";
import type { ProbeStep } from "../run/probe/probe.js";
import type { VariantPlan } from "../scenario/plan.js";
import { addScenarioOptions, EXIT, repeated, type ScenarioFlags } from "./options.js";

const EXAMPLES = `
Examples:
  stormbed probe lab.yaml
  stormbed probe lab.yaml --set mme.sctp=udp --set network.tac=7

Exit codes: 0 every step passed, 1 a step failed, 2 bad input.`;

const NAME_COLUMNS = 17;
const INDENT = " ".repeat(8);

interface Flags extends ScenarioFlags {
  readonly variant?: string[];
}

/** All that a probe depends on, so that variants which differ in nothing else are tried once. */
function essenceOf({ network }: VariantPlan): string {
  const { plmn, ciphering, wire, mmes, cells, groups } = network;
  const sims = groups.map(({ name, firstImsi, apn, priority }) => [name, firstImsi, apn, priority]);
  return JSON.stringify([plmn, ciphering, wire, mmes, cells.map(({ tac }) => tac), sims]);
}

function linesOf(step: ProbeStep, colours: Colours): string[] {
  const { name, tookMs, detail, parts = [], failure } = step;
  const waits = parts.map((part) => `${part.step} ${formatMs(part.tookMs)}`).join(", ");
  const mark = failure === undefined ? colours.green("ok  ") : colours.red("FAIL");
  return [
    `  ${mark}  ${name.padEnd(NAME_COLUMNS)}${formatMs(tookMs).padStart(8)}  ${detail ?? ""}`.trimEnd(),
    ...(parts.length > 1 ? [colours.dim(wrap(INDENT + waits, INDENT))] : []),
    ...(failure?.split("\n") ?? []).map((line) => wrap(INDENT + line.trim(), INDENT)),
  ];
}

async function probeCommand(name: string, flags: Flags): Promise<void> {
  const { loadScenario } = await import("../scenario/load.js");
  const { chooseVariants } = await import("../run/choose-plans.js");
  const { probe } = await import("../run/probe/probe.js");
  const scenario = await loadScenario(name, flags);
  for (const warning of scenario.warnings) console.error(`warning: ${warning}`);
  const chosen = chooseVariants(scenario, flags.variant);
  const plans = [...new Map(chosen.toReversed().map((plan) => [essenceOf(plan), plan])).values()];
  const colours = coloursFor(process.stdout);
  let failures = 0;
  for (const plan of plans.reverse()) {
    if (plans.length > 1) console.log(colours.bold(`Variant ${plan.variant}`));
    await probe(plan, {
      onHeading: (text) => console.log(colours.bold(text)),
      onStep(step) {
        if (step.failure !== undefined) failures++;
        console.log(linesOf(step, colours).join("\n"));
      },
    });
  }
  console.log(failures === 0 ? "\nEvery step passed." : `\nSteps that failed: ${failures}.`);
  if (failures > 0) process.exitCode = EXIT.broke;
}

export function addProbeCommand(program: Command): void {
  const command = program
    .command("probe")
    .description("take one device of each group through an MME, and say what is wrong")
    .argument("<SCENARIO>", "a YAML file or a built-in name")
    .option("--variant <NAME>", "try only this variant (repeats)", repeated);
  addScenarioOptions(command).addHelpText("after", EXAMPLES).action(probeCommand);
}
