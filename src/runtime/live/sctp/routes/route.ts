import { lookup } from "node:dns/promises";
import { existsSync } from "node:fs";
import type { OnConnection, SctpOptions } from "../connection.js";
import { SctpFailure } from "../failure.js";

/** Options whose `host` has been looked up. */
export interface Endpoint extends SctpOptions {
  readonly address: string;
}

export interface Admission {
  /** Whether a further association may come up. If not, it is aborted. */
  hasRoom(): boolean;
  readonly onConnection: OnConnection;
}

export interface Listening {
  /** The ports that were taken. They differ from those asked for only where that was 0. */
  readonly port: number;
  readonly udpPort?: number;
  /** To be called once the associations have ended. */
  close(): void;
}

/** One way to speak SCTP. Both calls throw or reject with what `failureOf` can explain. */
export interface Route {
  /** Resolves once `onConnection` has been called. Gives up, with "no-answer", at the signal. */
  connect(peer: Endpoint, onConnection: OnConnection, signal: AbortSignal): Promise<void>;
  listen(local: Endpoint, admission: Admission): Promise<Listening>;
}

/** Such a kernel answers every packet of an association that it does not know with an ABORT. */
export function kernelHasSctp(): boolean {
  return existsSync("/proc/net/sctp");
}

/** Prefers IPv4, which is what MMEs listen on unless they are told otherwise. */
export async function resolve(options: SctpOptions): Promise<Endpoint> {
  try {
    const found = await lookup(options.host, { all: true });
    const preferred = found.find(({ family }) => family === 4) ?? found[0];
    return { ...options, address: preferred?.address ?? options.host };
  } catch (error) {
    throw new SctpFailure("unknown-host", undefined, options, (error as { code?: string }).code);
  }
}
