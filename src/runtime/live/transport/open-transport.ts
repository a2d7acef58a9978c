import type { LinkPlan } from "../../../scenario/plan.js";
import type { CreateCarrier } from "./carrier.js";
import { NodeSocket } from "./socket.js";
import { NodeTransport } from "./node-transport.js";
import type { Transport, TransportOptions } from "./transport.js";
import { UdpCarrier } from "./udp-carrier.js";

/** Rejects with an `InputError` when the address cannot be listened on. */
export async function openTransport(options: TransportOptions): Promise<Transport> {
  const carrierFor = await loadCarriers(options.links);
  return new NodeTransport(await NodeSocket.open(options.listen, options.log), options, carrierFor);
}

/** Loads SCTP only for a node that has such a link. */
export async function loadCarriers(
  links: readonly LinkPlan[],
): Promise<(link: LinkPlan) => CreateCarrier> {
  const udp: CreateCarrier = (host) => new UdpCarrier(host);
  if (links.every((link) => link.transport === "udp")) return () => udp;
  const { SctpCarrier } = await import("./sctp-carrier.js");
  return (link) => (link.transport === "udp" ? udp : (host) => new SctpCarrier(host));
}
