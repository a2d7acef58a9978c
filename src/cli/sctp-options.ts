import { type Command, InvalidArgumentError, Option } from "commander";
import { type MmeAddress, SCTP_ROUTES } from "../nodes/settings.js";
import { type Address, parseAddress, S1_PORT, SCTP_UDP_PORT } from "../scenario/address.js";
import { port } from "./options.js";

/** The parser of an option that takes HOST or HOST:PORT. */
export function s1Address(text: string): Address {
  const address = parseAddress(text, S1_PORT);
  if (address !== undefined) return address;
  throw new InvalidArgumentError(`Give HOST or HOST:PORT, such as 127.0.0.1:${S1_PORT}.`);
}

export function routeOption(flags: string, help: string): Option {
  return new Option(flags, help).choices(["auto", ...SCTP_ROUTES]).default("auto");
}

export interface ListenFlags {
  readonly listen?: Address;
  readonly sctp: MmeAddress["route"];
  readonly udpPort: number;
}

/** What goes with a `--listen` option. */
export function addListenOptions(command: Command): Command {
  return command
    .addOption(routeOption("--sctp <ROUTE>", "how --listen takes SCTP; auto takes all that work"))
    .option("--udp-port <N>", "the port of --listen for SCTP over UDP", port, SCTP_UDP_PORT);
}
