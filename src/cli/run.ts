import { type Command, Option } from "commander";
import { addResultOptions, addScenarioOptions, port, type ScenarioFlags } from "./options.js";
import type { RunFlags } from "./run-with-terminal.js";

interface Flags extends RunFlags, ScenarioFlags {
  readonly host?: string;
  readonly basePort?: number;
}

const EXAMPLES = `
Examples:
  stormbed run                                   the built-in meter-storm, on real sockets
  stormbed run --virtual                         the same nodes on a seeded event queue
  stormbed run storm.yaml --variant aimd --ui    one variant, with charts as it runs
  stormbed run --set mme.capacity=500/s --json   change a key; print the result as JSON
  stormbed run --virtual --pcap --trace 001010000000001

Exit codes: 0 fine, 1 the run broke, 2 bad input, 99 a threshold failed, 130 interrupted.`;

async function runCommand(name: string, flags: Flags): Promise<void> {
  const { loadScenario } = await import("../scenario/load.js");
  const { runWithTerminal } = await import("./run-with-terminal.js");
  const scenario = await loadScenario(name, { seed: flags.seed, set: flags.set });
  if (flags.virtual) return runWithTerminal(scenario, flags);
  const { createLiveRuntime } = await import("../runtime/live/live-runtime.js");
  const runtime = createLiveRuntime({ host: flags.host, basePort: flags.basePort });
  return runWithTerminal(scenario, flags, { runtime });
}

export function addRunCommand(program: Command): void {
  const command = program
    .command("run")
    .description("run a scenario, each variant in turn, and judge its thresholds")
    .argument("[SCENARIO]", "a YAML file or a built-in name", "meter-storm")
    .option("--virtual", "run in one process on virtual time: fast, and the same for one seed");
  addResultOptions(addScenarioOptions(command))
    .option("--pcap", "capture every message, for Wireshark")
    .option("--trace <IMSI>", "draw this device's messages in the report")
    .addOption(
      new Option(
        "--host <ADDRESS>",
        "where the nodes serve /metrics (default: 127.0.0.1)",
      ).conflicts("virtual"),
    )
    .addOption(
      new Option("--base-port <PORT>", "number the nodes' ports from this (default: free ports)")
        .argParser(port)
        .conflicts("virtual"),
    )
    .addHelpText("after", EXAMPLES)
    .action(runCommand);
}
