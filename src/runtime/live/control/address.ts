import { isIPv4, isIPv6 } from "node:net";
import type { Address } from "../transport/transport.js";

export const LOOPBACK = "127.0.0.1";

export function isLoopback(host: string): boolean {
  return host === "localhost" || host === "::1" || (isIPv4(host) && host.startsWith("127."));
}

export function formatAddress({ host, port }: Address): string {
  return isIPv6(host) ? `[${host}]:${port}` : `${host}:${port}`;
}

/** Reads `HOST`, `HOST:PORT` or `[IPV6]:PORT`. */
export function parseAddress(text: string, defaultPort: number): Address | undefined {
  const match = /^(?:\[([\w.:%]+)\]|([\w.-]{1,253}))(?::(\d{1,5}))?$/.exec(text);
  const host = match?.[1] ?? match?.[2];
  const port = Number(match?.[3] ?? defaultPort);
  return host !== undefined && port >= 1 && port <= 65_535 ? { host, port } : undefined;
}

export const HTTP_PORT = 9464;
