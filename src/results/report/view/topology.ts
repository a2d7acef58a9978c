import type { Measurements } from "../../../kernel/measurements.js";
import { mmeMetrics } from "../../../nodes/metrics.js";
import type { NodeSettings } from "../../../nodes/node-settings.js";
import type { MmeSite } from "../../../nodes/settings.js";
import type { VariantPlan } from "../../../scenario/plan.js";
import { formatNumber } from "../browser/numbers.js";
import { type Layer, LAYERS, type Topology } from "./schema.js";

const BOXES_PER_LAYER_MAX = 4;

export const LAYER_NAMES: Readonly<Record<Layer, string>> = {
  service: "services",
  pgw: "PGW sites",
  sgw: "SGW sites",
  site: "eNodeB sites",
  pool: "MMEs",
  shield: "shields",
  enb: "eNodeBs",
  swarm: "UE swarms",
};

export function layerOfTier(tier: MmeSite["tier"]): Layer {
  return tier === "enb" ? "site" : tier;
}

function layerOf(
  { role, name }: Pick<NodeSettings, "role" | "name">,
  sites: readonly MmeSite[],
): Layer {
  if (role === "swarm" || role === "enb" || role === "shield") return role;
  const site = sites.find((candidate) => candidate.name === name);
  return site === undefined ? "service" : layerOfTier(site.tier);
}

export function topologyOf(plan: VariantPlan, measured: Measurements): Topology {
  const { mmes } = plan.network;
  const boxes: Topology["boxes"] = [];
  const external = mmes.flatMap(({ name, address }) =>
    address ? { name, role: "mme" as const } : [],
  );
  const boxOf = new Map<string, number>();
  for (const layer of LAYERS) {
    const names = [...plan.nodes, ...external]
      .filter((node) => layerOf(node, mmes) === layer)
      .map(({ name }) => name);
    const isCrowded = names.length > BOXES_PER_LAYER_MAX;
    for (const members of isCrowded ? [names] : names.map((name) => [name])) {
      for (const name of members) boxOf.set(name, boxes.length);
      const label = isCrowded ? `${formatNumber(names.length)} ${LAYER_NAMES[layer]}` : members[0];
      boxes.push({ layer, label: label ?? "", nodes: members.length });
    }
  }
  const edges = new Map<string, Topology["edges"][number]>();
  for (const link of plan.links) {
    const ends = [link.from, link.to].map((node) => boxOf.get(node) ?? 0);
    const [from, to] = [Math.min(...ends), Math.max(...ends)];
    edges.set(`${from} ${to}`, { kind: link.kind, from, to });
  }
  const sites = mmes
    .filter(({ tier }) => tier !== "pool")
    .map(({ name, tier, parent }) => ({
      name,
      layer: layerOfTier(tier),
      parent,
      registered: measured.total(mmeMetrics.registered, { node: name }),
    }));
  return { boxes, edges: [...edges.values()], sites };
}

/** How each kind of link is called in the report. */
export const LINK_NAMES = new Map([
  ["radio", "Radio"],
  ["shield", "Shield"],
  ["s1", "S1"],
  ["x2", "X2"],
  ["s10", "S10"],
  ["service", "Service"],
  ["s6a", "S6a"],
  ["s11", "S11"],
]);
