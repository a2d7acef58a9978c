import type { Impairment, LinkPlan } from "../plan.js";
import type { NetworkKeys } from "../schema/network.js";
import type { Topology } from "./topology.js";

const UNIMPAIRED: Impairment = { delayMs: 0, jitterMs: 0, loss: 0 };

export function impairmentOf({ links }: NetworkKeys, kind: LinkPlan["kind"]): Impairment {
  const own = links[kind];
  return {
    delayMs: own?.delay ?? links.delay ?? 0,
    jitterMs: own?.jitter ?? links.jitter ?? 0,
    loss: own?.loss ?? links.loss ?? 0,
  };
}

/** `services` are the app server and the control node, where they run. */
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
    const transport = kind === "s1" || kind === "s10" ? network.transport : "udp";
    const impairment = impairmentOf(network, kind);
    const delayMs = impairment.delayMs + siteDelayMs;
    links.push({ from, to, kind, transport, ...impairment, delayMs });
  };
  const { sites } = network;

  for (const cell of cells) {
    link("radio", cell.enb, cell.swarm, sites?.enb.delay);
    for (const mme of cell.mmes) link("s1", cell.enb, mme);
    if (!devicesMove || sites !== undefined) continue;
    for (const id of cell.neighbours) {
      const other = cells[id - 1];
      if (id < cell.id && other?.tac === cell.tac) link("x2", cell.enb, other.enb);
    }
  }
  for (const [index, { name, tier, parent, address }] of mmes.entries()) {
    if (address !== undefined) continue;
    if (tier === "pool") for (const other of mmes.slice(0, index)) link("s10", name, other.name);
    if (parent !== undefined) {
      link("s10", name, parent, tier === "enb" ? sites?.sgw.delay : sites?.pgw.delay);
    }
    for (const service of services) link("service", service, name);
  }
  return links;
}
