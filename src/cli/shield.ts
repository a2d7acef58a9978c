import type { Command } from "commander";
import { InputError } from "../kernel/input-error.js";
import type { NodeSettings } from "../nodes/node-settings.js";
import type { MmeAddress } from "../nodes/settings.js";
import { HTTP_PORT, LOOPBACK } from "../runtime/live/control/address.js";
import { type Address, formatAddress, SCTP_UDP_PORT } from "../scenario/address.js";
import { port, repeated, wholeNumber } from "./options.js";
import { addListenOptions, type ListenFlags, routeOption, s1Address } from "./sctp-options.js";

const HELP = `
It is made for labs. It serves /metrics, /healthz and /readyz, and runs until SIGTERM or Ctrl-C.
Only a scheme's MME part runs, so the scheme must work with standard messages alone.

Examples:
  stormbed shield --listen 0.0.0.0:36412 --mme 127.0.0.2:36412
  stormbed shield --listen 0.0.0.0 --mme core.lab --scheme overload-start --option start=200`;

interface Flags extends ListenFlags {
  readonly listen: Address;
  readonly mme: Address;
  readonly mmeSctp: MmeAddress["route"];
  readonly mmeUdpPort: number;
  readonly scheme?: string;
  readonly option?: string[];
  readonly host: string;
  readonly httpPort: number;
}

/** A shield is planned as in any scenario, so that it gets the same checks and defaults. */
async function plan({
  mme,
  mmeSctp,
  mmeUdpPort,
  scheme,
  option = [],
}: Flags): Promise<NodeSettings> {
  const { parseScenario } = await import("../scenario/load.js");
  if (scheme === undefined && option.length > 0) throw new InputError("--option needs --scheme");
  const scenario = {
    duration: "unlimited",
    mme: { address: formatAddress(mme), sctp: mmeSctp, udpPort: mmeUdpPort },
    shield: {},
    devices: { none: { count: 0 } },
    schemes: scheme === undefined ? {} : { [scheme]: {} },
  };
  const path = `schemes[${JSON.stringify(scheme)}].`;
  const set = option.map((each) => path + each);
  const { variants } = await parseScenario(JSON.stringify(scenario), { set }).catch(
    (error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      const message = error.message
        .replaceAll(`--set ${path}`, "--option ")
        .replace(/scenario:1: schemes\S*:/gm, `--scheme ${scheme ?? ""}:`)
        .replace(/scenario:1: mme\S*:/gm, "--mme:");
      throw new InputError(message);
    },
  );
  const settings = variants[0]?.nodes.find(({ role }) => role === "shield");
  if (settings === undefined) throw new RangeError("the plan has no shield");
  if (settings.schemes.some((one) => one.scheme.controls?.(one.options).includes("fine-barring"))) {
    throw new InputError(
      `--scheme ${scheme ?? ""}: steers stormbed's own eNodeBs with messages that S1AP lacks; ` +
        "choose overload-start, delay-shedding or adaptive",
    );
  }
  return settings;
}

async function shield(flags: Flags): Promise<void> {
  const { serveShield } = await import("../runtime/live/host/serve-shield.js");
  if (
    formatAddress(flags.listen) === formatAddress(flags.mme) &&
    flags.udpPort === flags.mmeUdpPort
  ) {
    throw new InputError("--listen and --mme are the same, so the shield would dial itself");
  }
  const s1 = { ...flags.listen, route: flags.sctp, udpPort: flags.udpPort };
  await serveShield(await plan(flags), { s1, http: { host: flags.host, port: flags.httpPort } });
}

export function addShieldCommand(program: Command): void {
  const command = program
    .command("shield")
    .description("protect an MME from overload, as an S1 proxy for any eNodeBs")
    .requiredOption("--listen <HOST:PORT>", "where the eNodeBs connect", s1Address)
    .requiredOption("--mme <HOST:PORT>", "the MME", s1Address)
    .option("--scheme <NAME>", "pushes back to the eNodeBs: a built-in name, or ./FILE")
    .option("--option <KEY=VALUE>", "one of the scheme's options (repeats)", repeated);
  addListenOptions(command)
    .addOption(routeOption("--mme-sctp <ROUTE>", "how to reach the MME"))
    .option("--mme-udp-port <N>", "the MME's port for SCTP over UDP", port, SCTP_UDP_PORT)
    .option("--host <ADDRESS>", "serve /metrics here", LOOPBACK)
    .option("--http-port <N>", "TCP port of /metrics; 0 for any", wholeNumber(0, 65_535), HTTP_PORT)
    .addHelpText("after", HELP)
    .action(shield);
}
