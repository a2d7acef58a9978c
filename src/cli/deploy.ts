import { Argument, type Command, InvalidArgumentError } from "commander";
import type { DeploymentOptions } from "../deploy/deployment.js";
import { addScenarioOptions, repeated, type ScenarioFlags } from "./options.js";

interface DeployFlags extends ScenarioFlags {
  readonly out: string;
  readonly image?: string;
  readonly variant?: string[];
}

const EXAMPLES = `
Examples:
  stormbed deploy compose meter-storm --out storm
  stormbed deploy compose my.yaml --set network.transport=sctp --out storm
  stormbed deploy kubernetes my.yaml --image registry.example/storm:1 --out storm`;

function imageName(text: string): string {
  if (/^([\w.-]+(:\d+)?\/)?[a-z0-9][a-z0-9._/-]*(:\w[\w.-]{0,127})?$/.test(text)) return text;
  throw new InvalidArgumentError("Give a lower-case image name, as in registry.example/storm:1.");
}

/** The user's own ids, so that the results are theirs. A container never runs as root. */
function runsOwner(): string | undefined {
  const userId = process.getuid?.() ?? 0;
  return userId === 0 ? undefined : `${userId}:${process.getgid?.() ?? userId}`;
}

async function deploy(
  platform: DeploymentOptions["platform"],
  source: string,
  flags: DeployFlags,
): Promise<void> {
  const { loadScenario } = await import("../scenario/load.js");
  const { deploymentOf } = await import("../deploy/deployment.js");
  const { writeDeployment } = await import("../deploy/output-folder.js");
  const scenario = await loadScenario(source, flags);
  const { files, writableFolders, nodeCount, commands, warnings } = deploymentOf(scenario, {
    platform,
    image: flags.image,
    variants: flags.variant,
    runsOwner: runsOwner(),
  });
  writeDeployment(flags.out, files, writableFolders);
  for (const warning of [...scenario.warnings, ...warnings]) console.error(`warning: ${warning}`);
  console.log(
    `Wrote ${scenario.name}, with ${nodeCount} nodes, to ${flags.out}. In that folder:\n`,
  );
  for (const command of commands) console.log(`  ${command}`);
}

export function addDeployCommand(program: Command): void {
  const command = program
    .command("deploy")
    .description("write a deployment of a scenario, with one container for each node")
    .addArgument(new Argument("<PLATFORM>", "where it will run").choices(["compose", "kubernetes"]))
    .argument("<SCENARIO>", "a scenario file or a built-in name")
    .requiredOption("--out <DIR>", "the folder to write it to")
    .option("--variant <NAME>", "deploy only this variant (repeats)", repeated)
    .option("--image <NAME>", "the name of its image, with the registry if any", imageName);
  addScenarioOptions(command).addHelpText("after", EXAMPLES).action(deploy);
}
