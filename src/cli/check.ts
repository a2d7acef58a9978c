import type { Command } from "commander";
import { addScenarioOptions, type ScenarioFlags } from "./options.js";

const EXAMPLES = `
Examples:
  stormbed check storm.yaml
  stormbed check meter-storm --set devices.meters.count=50000

Exit codes: 0 the scenario is valid, 2 it is not.`;

async function check(name: string, { seed, set }: ScenarioFlags): Promise<void> {
  const { loadScenario } = await import("../scenario/load.js");
  const { describeScenario } = await import("./check-text.js");
  const scenario = await loadScenario(name, { seed, set });
  for (const warning of scenario.warnings) console.error(`warning: ${warning}`);
  console.log(describeScenario(scenario));
}

export function addCheckCommand(program: Command): void {
  const command = program
    .command("check")
    .description("validate a scenario, and print its topology and its load against capacity")
    .argument("<SCENARIO>", "a YAML file or a built-in name");
  addScenarioOptions(command).addHelpText("after", EXAMPLES).action(check);
}
