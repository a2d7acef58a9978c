import { isIPv6 } from "node:net";
import { InputError } from "../../../kernel/input-error.js";
import type { RouteName } from "./connection.js";

/** What was dialled or listened on, or the peer of an association. */
export interface Place {
  readonly host: string;
  readonly port: number;
  readonly udpPort: number;
}

interface Words extends Place {
  /** HOST:PORT */
  readonly at: string;
  readonly route: RouteName | undefined;
  /** The system's own name for the error. */
  readonly code: string;
}

const allowUdp = ({ udpPort }: Words): string => `sysctl net.sctp.udp_port=${udpPort}`;

const EXPLANATIONS = {
  "no-native-module": ({ route, code }) =>
    `The ${route ?? ""} route needs Linux on x64 or arm64, and the optional package koffi (${code}). ` +
    "Install stormbed with its optional dependencies, or use the udp route.",
  "no-kernel-sctp": () =>
    "This machine's kernel has no SCTP. Load it with `sudo modprobe sctp` (for a container, on " +
    "its host), or use the raw or udp route.",
  "not-permitted": ({ route, at }) =>
    route === "raw"
      ? "SCTP over raw IP needs root or CAP_NET_RAW. Run with one of them, or use another route."
      : `This process may not use SCTP with ${at}. A port below 1024 needs root; otherwise check ` +
        "this machine's firewall and security policy.",
  "kernel-aborts-raw": () =>
    "This machine's kernel has SCTP, and so it aborts associations over raw IP. Use the kernel route.",
  "unknown-host": ({ host, code }) =>
    `The name ${host} cannot be resolved (${code}). Check its spelling, or give an address.`,
  "no-such-address": ({ host }) =>
    `This machine has no address ${host}. Choose one that it has, or 0.0.0.0.`,
  "port-in-use": ({ route, port, udpPort }) =>
    `Another program uses ${route === "udp" ? `UDP port ${udpPort}` : `SCTP port ${port}`}. ` +
    "Stop it, or choose another port.",
  unreachable: ({ host, code }) =>
    `${host} cannot be reached (${code}). Check the address, that the host is up, and this ` +
    "machine's routes and firewall.",
  "peer-has-no-sctp": ({ host }) =>
    `${host} answers that it has no SCTP. Check the address, and that the peer is running there. ` +
    "If it speaks SCTP over UDP, use the udp route.",
  "udp-port-closed": (words) =>
    `${words.host} takes no SCTP over UDP on port ${words.udpPort}. Check that the peer is running. ` +
    `If it uses Linux's SCTP, run \`sudo ${allowUdp(words)}\` on its host.`,
  refused: ({ at }) =>
    `${at} refused the association (ABORT). Check that the peer is running, and that it listens ` +
    "on that address and port, and not only on a loopback address.",
  "no-answer": (words) =>
    `${words.at} does not answer. Check the address, that the peer is running, and that firewalls pass ` +
    (words.route === "udp"
      ? `UDP port ${words.udpPort}. Linux's SCTP needs \`sudo ${allowUdp(words)}\` on the peer's host.`
      : "SCTP (IP protocol 132), which many NATs and clouds do not."),
  "peer-shut-down": ({ at }) =>
    `${at} shut the association down. It was stopped or has dropped this peer: its log says which.`,
  "peer-aborted": ({ at }) =>
    `${at} aborted the association. It has crashed, restarted or dropped this peer: see its log.`,
  "peer-restarted": ({ at }) =>
    `${at} has forgotten the association, so it has most likely restarted. If nobody restarted ` +
    "it, see its log.",
  "peer-silent": ({ at }) =>
    `${at} has stopped answering. Check that its host is up, and the network between.`,
  "given-up": ({ at }) =>
    `${at} did not finish the shutdown in time, and may have missed the last messages. It is ` +
    "overloaded or gone.",
  "protocol-error": ({ at }) =>
    `${at} sent a message of over 65,536 bytes, or fragments that make no message. Check that ` +
    "the right program uses that port.",
  "system-error": ({ at, code }) =>
    `The system refused a socket for ${at} (${code}). For EMFILE, raise \`ulimit -n\`.`,
} satisfies Record<string, (words: Words) => string>;

export type FailureReason = keyof typeof EXPLANATIONS;

/** The message gives the likely cause and the fix, in whole sentences. */
export class SctpFailure extends InputError {
  constructor(
    readonly reason: FailureReason,
    readonly route: RouteName | undefined,
    { host, port, udpPort }: Place,
    code = "",
  ) {
    const at = `${isIPv6(host) ? `[${host}]` : host}:${port}`;
    super(EXPLANATIONS[reason]({ host, port, udpPort, at, route, code }));
  }

  /** Whether the route cannot be used from this process at all, so that waiting will not help. */
  get isLasting(): boolean {
    const { reason } = this;
    return (
      reason === "no-native-module" || reason === "no-kernel-sctp" || reason === "not-permitted"
    );
  }
}

const REASONS_BY_CODE: Readonly<Record<string, FailureReason>> = {
  EPROTONOSUPPORT: "no-kernel-sctp",
  ESOCKTNOSUPPORT: "no-kernel-sctp",
  EPERM: "not-permitted",
  EACCES: "not-permitted",
  EADDRINUSE: "port-in-use",
  EADDRNOTAVAIL: "no-such-address",
  ENETUNREACH: "unreachable",
  EHOSTUNREACH: "unreachable",
  EHOSTDOWN: "unreachable",
  EAFNOSUPPORT: "unreachable",
  ENOPROTOOPT: "peer-has-no-sctp",
  ECONNREFUSED: "refused",
  ETIMEDOUT: "no-answer",
};

/** Explains an error of the system's. Any other is a fault of ours, and is thrown again. */
export function failureOf(error: unknown, route: RouteName, place: Place): SctpFailure {
  if (error instanceof SctpFailure) return error;
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (code === undefined || syscall === undefined) throw error;
  const isPortClosed = route === "udp" && code === "ECONNREFUSED";
  if (isPortClosed) return new SctpFailure("udp-port-closed", route, place, code);
  // A firewall's rule on this machine.
  const isBlocked = syscall.startsWith("send") && REASONS_BY_CODE[code] === "not-permitted";
  const reason = isBlocked ? "unreachable" : (REASONS_BY_CODE[code] ?? "system-error");
  return new SctpFailure(reason, route, place, code);
}
