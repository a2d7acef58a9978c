import { type Command, Option } from "commander";
import { HTTP_PORT, LOOPBACK } from "../runtime/live/control/address.js";
import type { ServeOptions } from "../runtime/live/host/serve-node.js";
import { addScenarioOptions, type ScenarioFlags, wholeNumber } from "./options.js";
import { addListenOptions, type ListenFlags, s1Address } from "./sctp-options.js";

const HELP = `
The node serves /metrics, /healthz and /readyz, and waits for \`stormbed conduct\`, which
tells it where its peers are and when to start. It runs until it is sent SIGTERM or Ctrl-C.

An MME with --listen, or one that has an mme.address in the scenario, needs no conductor. It
serves any eNodeBs there on the 3GPP wire, and knows the scenario's SIMs.

Examples:
  stormbed node mme-1 --scenario storm.yaml --listen 127.0.0.1:36412
  stormbed node mme-1 --scenario storm.yaml --http-port 9001
  stormbed node enb-1 --scenario meter-storm --variant plain --host 0.0.0.0 --token-file token`;

type Flags = ScenarioFlags & ListenFlags & ServeOptions & { readonly scenario: string };

export function tokenFileOption(): Option {
  const help = "holds the deployment's token; STORMBED_TOKEN may hold the token itself";
  return new Option("--token-file <FILE>", help).env("STORMBED_TOKEN_FILE");
}

export function addNodeCommand(program: Command): void {
  const port = wholeNumber(0, 65_535);
  const command = program
    .command("node")
    .description("run one node of a scenario in this process")
    .argument("<NAME>", "the node, such as swarm-1, enb-2 or mme-1")
    .requiredOption("--scenario <SCENARIO>", "a file or a built-in name")
    .option("--variant <NAME>", "needed if the scenario has several");
  addScenarioOptions(command)
    .option("--host <ADDRESS>", "listen here; beyond loopback this needs a token", LOOPBACK)
    .option("--http-port <N>", "TCP port of metrics and control; 0 for any", port, HTTP_PORT)
    .option("--link-host <ADDRESS>", "listen here for links (default: --host)")
    .option("--link-port <N>", "UDP port of all links; 0 for any", port, 0)
    .addOption(tokenFileOption())
    .option("--listen <HOST:PORT>", "for an MME: serve any eNodeBs over plain SCTP", s1Address);
  addListenOptions(command)
    .addOption(new Option("--capture-dir <DIR>").hideHelp())
    .addHelpText("after", HELP)
    .action(async (name: string, flags: Flags) => {
      const { loadScenario } = await import("../scenario/load.js");
      const { serveNode } = await import("../runtime/live/host/serve-node.js");
      const s1 = flags.listen && { ...flags.listen, route: flags.sctp, udpPort: flags.udpPort };
      await serveNode(await loadScenario(flags.scenario, flags), name, { ...flags, s1 });
    });
}
