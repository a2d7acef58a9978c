import type { Impairment, LinkPlan } from "../plan.js";
import type { NetworkKeys } from "../schema/network.js";
import type { Topology } from "./topology.js";
import { BACK_END_NODES, hasExternalMme } from "../../nodes/settings.js";

const UNIMPAIRED: Impairment = { delayMs: 0, jitterMs: 0, loss: 0 };

export function impairmentOf({ links }: NetworkKeys, kind: LinkPlan["kind"]): Impairment {
  const own = links[kind];
  // S1 is as long with a shield as without one.
  const all = kind === "shield" ? {} : links;
  return {
    delayMs: own?.delay ?? all.delay ?? 0,
    jitterMs: own?.jitter ?? all.jitter ?? 0,
    loss: own?.loss ?? all.loss ?? 0,
  };
}

const KIND_OF_SERVICE = new Map<string, LinkPlan["kind"]>([
  [BACK_END_NODES.hss, "s6a"],
  [BACK_END_NODES.gateway, "s11"],
]);

/** `services` are the nodes that have a link to every MME and to nothing else. */
export function planLinks(
  network: NetworkKeys,
  { cells, mmes }: Topology,
  services: readonly string[],
  devicesMove: boolean,
): LinkPlan[] {
  const links: LinkPlan[] = [];
  const link = (kind: LinkPlan["kind"], from: string, to: string, siteDelayMs = 0): void => {
    const address = mmes.find(({ name }) => name === to)?.address;
    if (address !== undefined) {
      return void links.push({ from, to, kind, transport: "sctp", address, ...UNIMPAIRED });
    }
    // What an eNodeB repeats against loss would reach an external MME too.
    const ofCore = hasExternalMme({ mmes }) ? "sctp" : network.transport;
    const transport = ["s1", "s10", "shield"].includes(kind) ? ofCore : "udp";
    const impairment = impairmentOf(network, kind);
    const delayMs = impairment.delayMs + siteDelayMs;
    links.push({ from, to, kind, transport, ...impairment, delayMs });
  };
  const { sites } = network;

  for (const cell of cells) {
    link("radio", cell.enb, cell.swarm, sites?.enb.delay);
    for (const mme of cell.mmes) {
      const shield = mmes.find(({ name }) => name === mme)?.shield;
      link(shield === undefined ? "s1" : "shield", cell.enb, shield ?? mme);
    }
    if (!devicesMove || sites !== undefined) continue;
    for (const id of cell.neighbours) {
      const other = cells[id - 1];
      if (id < cell.id && other?.tac === cell.tac) link("x2", cell.enb, other.enb);
    }
  }
  for (const [index, { name, tier, parent, address, shield }] of mmes.entries()) {
    if (shield !== undefined) link("s1", shield, name);
    if (address !== undefined) continue;
    if (tier === "pool") for (const other of mmes.slice(0, index)) link("s10", name, other.name);
    if (parent !== undefined) {
      link("s10", name, parent, tier === "enb" ? sites?.sgw.delay : sites?.pgw.delay);
    }
    for (const service of services) link(KIND_OF_SERVICE.get(service) ?? "service", service, name);
  }
  return links;
}
