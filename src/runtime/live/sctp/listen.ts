import {
  type OnConnection,
  type RouteName,
  type SctpConnection,
  type SctpOptions,
} from "./connection.js";
import { failureOf, type SctpFailure } from "./failure.js";
import { loadRoute } from "./routes/load-route.js";
import { type Admission, type Listening, resolve } from "./routes/route.js";
import { SCTP_ROUTES } from "../../../nodes/settings.js";

const PEERS_MAX = 1_024;

export interface ListenOptions extends SctpOptions {
  /** Further associations are aborted. */
  readonly peersMax?: number;
}

export interface SctpListener {
  readonly routes: readonly RouteName[];
  /** Why each other route that `auto` tried was not taken. */
  readonly passedOver: readonly SctpFailure[];
  /** As asked for, or a free one for 0. */
  readonly port: number;
  /** The same, if "udp" is among the routes. */
  readonly udpPort: number | undefined;
  /** Shuts every association down, as `SctpConnection.close` does, and frees the ports. */
  close(): Promise<void>;
}

/** Failures of the address that was asked for, which another route must not hide. */
function isOfAddress({ reason, route }: SctpFailure): boolean {
  return route !== "udp" && (reason === "port-in-use" || reason === "no-such-address");
}

/**
 * Rejects with an `SctpFailure`. A listener cannot know which routes its peers have, so `auto`
 * takes plain SCTP, by the kernel or else by raw IP, and UDP beside it.
 */
export async function listenSctp(
  options: ListenOptions,
  onConnection: OnConnection,
): Promise<SctpListener> {
  const connections = new Set<SctpConnection>();
  let closing: Promise<void> | undefined;
  const admission: Admission = {
    hasRoom: () => closing === undefined && connections.size < (options.peersMax ?? PEERS_MAX),
    onConnection(connection) {
      connections.add(connection);
      const events = onConnection(connection);
      return {
        onMessage: (message, stream) => events.onMessage(message, stream),
        onDown(failure) {
          connections.delete(connection);
          events.onDown(failure);
        },
      };
    },
  };

  let local = await resolve(options);
  const sockets = new Map<RouteName, Listening>();
  const passedOver: SctpFailure[] = [];
  for (const name of options.route === "auto" ? SCTP_ROUTES : [options.route]) {
    if (name === "raw" && sockets.has("kernel")) continue;
    try {
      const socket = await (await loadRoute(name, local)).listen(local, admission);
      sockets.set(name, socket);
      local = { ...local, port: socket.port };
    } catch (error) {
      const failure = failureOf(error, name, local);
      const isLast = name === "udp" || options.route !== "auto";
      if (isOfAddress(failure) || (isLast && sockets.size === 0)) throw failure;
      passedOver.push(failure);
    }
  }

  const close = async (): Promise<void> => {
    await Promise.all([...connections].map((connection) => connection.close()));
    for (const socket of sockets.values()) socket.close();
  };
  return {
    routes: [...sockets.keys()],
    passedOver,
    port: local.port,
    udpPort: sockets.get("udp")?.udpPort,
    close: () => (closing ??= close()),
  };
}
