import type { Command } from "commander";

const EXAMPLES = `
Examples:
  stormbed list
  stormbed list --json`;

async function list({ json = false }): Promise<void> {
  const { builtInScenarios, descriptionOf } = await import("../scenario/built-in.js");
  const { builtInSchemes } = await import("../schemes/built-in.js");
  const { coloursFor, wrap } = await import("../results/terminal/style.js");
  const scenarios = builtInScenarios().map((one) => ({ ...one, description: descriptionOf(one) }));
  const schemes = builtInSchemes.map(({ name, summary = "" }) => ({ name, description: summary }));
  if (json) return console.log(JSON.stringify({ scenarios, schemes }, null, 2));

  const { bold } = coloursFor(process.stdout);
  const width = Math.max(...[...scenarios, ...schemes].map(({ name }) => name.length)) + 2;
  const rows = (entries: typeof schemes): string[] =>
    entries.map(({ name, description }) =>
      wrap(`  ${name.padEnd(width)}${description}`, " ".repeat(width + 2)),
    );
  const lines = [
    `${bold("Scenarios")} (stormbed run NAME)`,
    ...rows(scenarios),
    "",
    `${bold("Schemes")} (in a scenario, schemes: { NAME: {} })`,
    ...rows(schemes),
  ];
  console.log(lines.join("\n"));
}

export function addListCommand(program: Command): void {
  program
    .command("list")
    .description("list the built-in scenarios and schemes")
    .option("--json", "print them as JSON, with each scenario's file")
    .addHelpText("after", EXAMPLES)
    .action(list);
}
