import type { CreateCarrier } from "./carrier.js";
import { NodeSocket } from "./socket.js";
import { Switchboard } from "./switchboard.js";
import type { Transport, TransportOptions } from "./transport.js";
import { UdpCarrier } from "./udp-carrier.js";

/** Rejects with an `InputError` when the address cannot be listened on. */
export async function openTransport(options: TransportOptions): Promise<Transport> {
  const udp: CreateCarrier = (host) => new UdpCarrier(host);
  const sctp = options.links.some((link) => link.transport === "sctp") ? await loadSctp() : udp;
  const socket = await NodeSocket.open(options.listen, options.log);
  return new Switchboard(socket, options, (link) => (link.transport === "sctp" ? sctp : udp));
}

async function loadSctp(): Promise<CreateCarrier> {
  const { SctpCarrier } = await import("./sctp/sctp-carrier.js");
  return (host) => new SctpCarrier(host);
}
