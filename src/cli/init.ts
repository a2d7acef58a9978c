import type { Command } from "commander";

const EXAMPLES = `
Examples:
  stormbed init                  my-storm.yaml, and the JSON Schema that editors complete it from
  stormbed init city             city.yaml
  stormbed init --scheme         my-scheme.ts, and my-scheme.yaml to try it in
  stormbed init gate --scheme    gate.ts and gate.yaml

No file is ever overwritten.`;

async function init(name: string | undefined, { scheme = false }): Promise<void> {
  const { writeStarter } = await import("../scenario/starter/starter.js");
  const starter = writeStarter(name ?? (scheme ? "my-scheme" : "my-storm"), scheme);
  for (const file of starter.written) console.log(`Wrote ${file}`);
  if (starter.keyToAdd !== undefined) {
    console.log(`Add it to ${starter.scenario} with: schemes: { ${starter.keyToAdd}: {} }`);
  }
  const argument = starter.scenario.includes(" ") ? `"${starter.scenario}"` : starter.scenario;
  console.log(`Run it with: stormbed run ${argument}`);
}

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("write a commented scenario, or a scheme of your own, to start from")
    .argument("[NAME]", "names the files (default: my-storm, or my-scheme)")
    .option("--scheme", "also write a small working scheme, which the scenario uses")
    .addHelpText("after", EXAMPLES)
    .action(init);
}
