import type { Command } from "commander";
import { InputError } from "../kernel/input-error.js";
import { tokenFileOption } from "./node.js";
import {
  addResultOptions,
  addScenarioOptions,
  repeated,
  type ResultFlags,
  type ScenarioFlags,
} from "./options.js";

const HELP = `
An address is that of a node's HTTP server, in one of three forms. The first that fits wins:
  VARIANT/NODE=HOST:PORT    one node of one variant
  NODE=HOST:PORT            one node
  TEMPLATE                  all others; {variant} and {node} are filled in
The nodes reach each other by these same hosts. All variants run side by side.

Examples:
  stormbed conduct storm.yaml --address swarm-1=127.0.0.1:9001 \\
      --address enb-1=127.0.0.1:9002 --address mme-1=127.0.0.1:9003
  stormbed conduct meter-storm --address '{variant}-{node}:9464' --token-file token`;

const DEFAULT_WAIT_MS = 300_000;

interface Flags extends ScenarioFlags, ResultFlags {
  readonly address: string[];
  readonly tokenFile?: string;
  readonly wait?: string;
}

async function waitMsOf(text: string): Promise<number> {
  const { positiveDurationOrUnlimited } = await import("../kernel/units.js");
  const { data, error } = positiveDurationOrUnlimited.safeParse(text);
  if (data === undefined) throw new InputError(`--wait: ${error.issues[0]?.message ?? text}`);
  return data;
}

async function conduct(name: string, flags: Flags): Promise<void> {
  const { loadScenario } = await import("../scenario/load.js");
  const { createRemoteRuntime } = await import("../runtime/live/remote-runtime.js");
  const { runWithTerminal } = await import("./run-with-terminal.js");
  const scenario = await loadScenario(name, flags);
  const isEndless = scenario.variants.some(({ durationMs }) => durationMs === Infinity);
  const defaultWaitMs = isEndless ? Infinity : DEFAULT_WAIT_MS;
  const runtime = await createRemoteRuntime(scenario, {
    variants: flags.variant,
    addresses: flags.address,
    tokenFile: flags.tokenFile,
    readyWithinMs: flags.wait === undefined ? defaultWaitMs : await waitMsOf(flags.wait),
    onWaiting: (variant, forWhom) => console.error(`${variant}: waiting for ${forWhom}`),
  });
  await runWithTerminal(scenario, flags, { runtime, sideBySide: true });
}

export function addConductCommand(program: Command): void {
  const command = program
    .command("conduct")
    .description("run a scenario on nodes that were started elsewhere")
    .argument("<SCENARIO>", "a file or a built-in name: the same as the nodes have")
    .requiredOption("--address <ADDRESS>", "where nodes are (repeats; see below)", repeated)
    .addOption(tokenFileOption())
    .option(
      "--wait <DURATION>",
      "for the nodes to be ready (default: 5min; endless runs: no limit)",
    );
  addResultOptions(addScenarioOptions(command)).addHelpText("after", HELP).action(conduct);
}
