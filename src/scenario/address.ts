import { isIPv4, isIPv6 } from "node:net";

/** TS 36.412 §7. */
export const S1_PORT = 36_412;
/** RFC 6951 §5.1. */
export const SCTP_UDP_PORT = 9_899;

export interface Address {
  /** A name is looked up again on every dial. */
  readonly host: string;
  readonly port: number;
}

export function isLoopback(host: string): boolean {
  return host === "localhost" || host === "::1" || (isIPv4(host) && host.startsWith("127."));
}

export function formatAddress({ host, port }: Address): string {
  return isIPv6(host) ? `[${host}]:${port}` : `${host}:${port}`;
}

/** Reads `HOST`, `HOST:PORT`, `IPV6` or `[IPV6]:PORT`. */
export function parseAddress(text: string, defaultPort: number): Address | undefined {
  if (isIPv6(text)) return { host: text, port: defaultPort };
  const match = /^(?:\[([\w.:%]+)\]|([\w.-]{1,253}))(?::(\d{1,5}))?$/.exec(text);
  const host = match?.[1] ?? match?.[2];
  const port = Number(match?.[3] ?? defaultPort);
  return host !== undefined && port >= 1 && port <= 65_535 ? { host, port } : undefined;
}
