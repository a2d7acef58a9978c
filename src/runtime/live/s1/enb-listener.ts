import type { Instruments } from "../../../kernel/instruments.js";
import type { Log } from "../../../kernel/node.js";
import type { MmeAddress } from "../../../nodes/settings.js";
import { formatAddress } from "../../../scenario/address.js";
import {
  type ConnectionEvents,
  S1AP_PAYLOAD_PROTOCOL,
  type SctpConnection,
} from "../sctp/connection.js";
import { listenSctp, type SctpListener } from "../sctp/listen.js";
import { type S1Events, S1Meter } from "./s1-meter.js";

/** Further associations are aborted. */
export const ENBS_MAX = 1_024;

/** Takes associations from any eNodeBs, and names each `enb-N` with the lowest free number. */
export class EnbListener {
  private readonly connections = new Map<string, SctpConnection>();
  private readonly meter: S1Meter;
  private listener: SctpListener | undefined;

  constructor(
    instruments: Instruments,
    private readonly log: Log,
    private readonly events: S1Events,
  ) {
    this.meter = new S1Meter(instruments, "enbs");
  }

  /** Rejects with an `InputError` that says why it cannot. */
  async listen(address: MmeAddress): Promise<void> {
    const options = { ...address, payloadProtocol: S1AP_PAYLOAD_PROTOCOL, peersMax: ENBS_MAX };
    this.listener = await listenSctp(options, (connection) => this.admit(connection));
    const { routes, port, udpPort, passedOver } = this.listener;
    for (const { route = "", message } of passedOver) this.log.info(message, { route });
    this.log.info("listening for S1", {
      address: formatAddress({ host: address.host, port }),
      routes: routes.join(" "),
      ...(udpPort !== undefined && { udpPort }),
    });
  }

  send(peer: string, message: Uint8Array): void {
    const connection = this.connections.get(peer);
    if (connection !== undefined) this.meter.send(connection, message);
  }

  /** Shuts the association down, with no further event. */
  hangUp(peer: string): void {
    const connection = this.connections.get(peer);
    this.connections.delete(peer);
    void connection?.close();
  }

  async close(): Promise<void> {
    await this.listener?.close();
  }

  private admit(connection: SctpConnection): ConnectionEvents {
    const { connections, meter, events, log } = this;
    let number = 1;
    while (connections.has(`enb-${number}`)) number++;
    const peer = `enb-${number}`;
    const isWanted = (): boolean => connections.get(peer) === connection;
    connections.set(peer, connection);
    meter.associations.add(connection);
    const address = formatAddress({ host: connection.peer.address, port: connection.peer.port });
    log.info("link up", { peer, address, route: connection.route });
    events.onPeerUp(peer);
    return {
      onMessage(message) {
        meter.received.add();
        if (isWanted()) events.onMessage(peer, message);
      },
      onDown(failure) {
        meter.associations.delete(connection);
        if (!isWanted()) return;
        connections.delete(peer);
        log.info("link down", { peer, reason: failure?.reason ?? "closed" });
        events.onPeerDown(peer);
      },
    };
  }
}
