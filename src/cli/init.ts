import { type Command, Option } from "commander";

const EXAMPLES = `
Examples:
  stormbed init                  my-storm.yaml, and the JSON Schema that editors complete it from
  stormbed init city             city.yaml
  stormbed init --real           my-mme.yaml, which loads an MME of yours
  stormbed init --scheme         my-scheme.ts, and my-scheme.yaml to try it in
  stormbed init gate --scheme    gate.ts and gate.yaml

No file is ever overwritten.`;

async function init(name: string | undefined, { scheme = false, real = false }): Promise<void> {
  const { writeStarter } = await import("../scenario/starter/starter.js");
  const starter = writeStarter(
    name ?? (scheme ? "my-scheme" : real ? "my-mme" : "my-storm"),
    scheme,
    real,
  );
  for (const file of starter.written) console.log(`Wrote ${file}`);
  if (starter.keyToAdd !== undefined) {
    console.log(`Add it to ${starter.scenario} with: schemes: { ${starter.keyToAdd}: {} }`);
  }
  const argument = starter.scenario.includes(" ") ? `"${starter.scenario}"` : starter.scenario;
  if (real) console.log(`Put your MME's address into it, then: stormbed probe ${argument}`);
  else console.log(`Run it with: stormbed run ${argument}`);
}

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("write a commented scenario, or a scheme of your own, to start from")
    .argument("[NAME]", "names the files (default: my-storm, my-mme or my-scheme)")
    .option("--scheme", "also write a small working scheme, which the scenario uses")
    .addOption(new Option("--real", "write one that loads an external MME").conflicts("scheme"))
    .addHelpText("after", EXAMPLES)
    .action(init);
}
