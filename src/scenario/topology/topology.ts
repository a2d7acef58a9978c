import type { CellSettings, MmeSite } from "../../nodes/settings.js";
import { MME_CODE_MAX } from "../../protocol/identities.js";
import type { MmeKeys } from "../schema/mme.js";
import { type NetworkKeys, TAC_MAX } from "../schema/network.js";
import type { Field } from "../source/field.js";
import { hexGrid } from "./hex-grid.js";
import { impairmentOf } from "./links.js";

export interface Topology {
  readonly cells: readonly CellSettings[];
  readonly mmes: readonly MmeSite[];
}

interface Core {
  readonly mmes: readonly MmeSite[];
  serving(cell: number, area: number): Pick<CellSettings, "mmes" | "homeMmeCodes">;
}

const numbered = (count: number): number[] => Array.from({ length: count }, (_, at) => at + 1);
const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** Each code in proportion to its weight, spread evenly through the list. */
function dealingOrder(weights: readonly number[]): number[] {
  const unit = weights.reduce(gcd);
  return weights
    .flatMap((weight, index) =>
      numbered(weight / unit).map((turn) => ({ code: index + 1, at: (turn - 0.5) / weight })),
    )
    .sort((a, b) => a.at - b.at)
    .map(({ code }) => code);
}

function externalPool({ address, sctp: route, udpPort }: MmeKeys): Core {
  const mmes = address.map((each, index): MmeSite => ({
    name: `mme-${index + 1}`,
    codes: [],
    relativeCapacity: 0,
    tier: "pool",
    address: { ...each, route, udpPort },
  }));
  const serving = { mmes: mmes.map(({ name }) => name), homeMmeCodes: [] };
  return { mmes, serving: () => serving };
}

function pool(root: Field, { count, relativeCapacity }: MmeKeys): Core | undefined {
  const weights = Array.isArray(relativeCapacity)
    ? relativeCapacity
    : numbered(count).map(() => relativeCapacity);
  const field = root.at("mme", "relativeCapacity");
  if (weights.length !== count) {
    field.error(`has ${weights.length} weights but mme.count is ${count}; give one for each MME`);
    return undefined;
  }
  if (weights.every((weight) => weight === 0)) {
    field.error("leaves no MME to choose; give at least one a weight above 0");
    return undefined;
  }
  const mmes = weights.map((weight, index): MmeSite => ({
    name: `mme-${index + 1}`,
    codes: [index + 1],
    relativeCapacity: weight,
    tier: "pool",
  }));
  const serving = { mmes: mmes.map(({ name }) => name), homeMmeCodes: dealingOrder(weights) };
  return { mmes, serving: () => serving };
}

function siteTree(
  root: Field,
  network: NetworkKeys,
  sites: NonNullable<NetworkKeys["sites"]>,
  mme: MmeKeys,
  areaOfCell: readonly number[],
): Core | undefined {
  if (mme.count > 1 || root.at("mme", "relativeCapacity").isPresent) {
    root
      .at("mme", mme.count > 1 ? "count" : "relativeCapacity")
      .error("is for a pool, but network.sites places the MMEs; remove one of the two");
  }
  const total =
    sites.pgw.mmes + sites.sgw.mmes * network.trackingAreas + sites.enb.mmes * network.cells;
  if (total > MME_CODE_MAX) {
    root
      .at("network", "sites")
      .error(`makes ${total} MMEs, past the limit of ${MME_CODE_MAX}; use fewer cells or mmes`);
    return undefined;
  }
  let lastCode = 0;
  const site = (tier: keyof typeof sites, number: number): MmeSite => ({
    name: `mme-${tier}-${number}`,
    codes: numbered(sites[tier].mmes).map(() => ++lastCode),
    relativeCapacity: 255,
    tier,
  });
  const added = (kind: "radio" | "s1" | "s10"): number => impairmentOf(network, kind).delayMs;
  const pgw = site("pgw", 1);
  const sgws = numbered(network.trackingAreas).map((area) => ({
    ...site("sgw", area),
    parent: pgw.name,
    delaysMs: { toParent: sites.pgw.delay + added("s10"), fromUes: 0 },
  }));
  const enbs = areaOfCell.map((area, index) => ({
    ...site("enb", index + 1),
    parent: `mme-sgw-${area}`,
    delaysMs: {
      toParent: sites.sgw.delay + added("s10"),
      fromUes: sites.enb.delay + added("radio") + added("s1"),
    },
  }));
  return {
    mmes: [pgw, ...sgws, ...enbs],
    serving: (cell, area) => ({
      mmes: [`mme-enb-${cell}`],
      homeMmeCodes: sgws[area - 1]?.codes ?? [],
    }),
  };
}

export function planTopology(
  root: Field,
  network: NetworkKeys,
  mme: MmeKeys,
): Topology | undefined {
  const tooMany = (["swarms", "trackingAreas"] as const).filter(
    (key) => network[key] > network.cells,
  );
  for (const key of tooMany) {
    root
      .at("network", key)
      .error(`each needs a cell, but network.cells is ${network.cells}; raise that or lower this`);
  }
  const listed = network.radio.preamblesByCell?.length ?? network.cells;
  if (listed !== network.cells) {
    root
      .at("network", "radio", "preambles")
      .error(`has ${listed} values but network.cells is ${network.cells}; give one for each cell`);
  }
  if (network.tac + network.trackingAreas - 1 > TAC_MAX) {
    root.at("network", "tac").error(`leaves no room for ${network.trackingAreas} areas; lower it`);
  }
  if (tooMany.length > 0) return undefined;

  const grid = hexGrid(network.cells, network.trackingAreas);
  const areas = grid.map(({ area }) => area);
  let core: Core | undefined;
  if (mme.address.length > 0) core = externalPool(mme);
  else core = network.sites ? siteTree(root, network, network.sites, mme, areas) : pool(root, mme);
  if (core === undefined) return undefined;
  const cells = grid.map(({ area, neighbours }, index) => ({
    id: index + 1,
    enb: `enb-${index + 1}`,
    swarm: `swarm-${(index % network.swarms) + 1}`,
    tac: network.tac + area - 1,
    neighbours,
    ...core.serving(index + 1, area),
  }));
  return { cells, mmes: core.mmes };
}
