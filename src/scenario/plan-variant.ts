import { formatDuration } from "../kernel/units.js";
import type { ConfiguredScheme, Scheme } from "../nodes/hooks/scheme.js";
import type { NodeSettings, Role } from "../nodes/node-settings.js";
import { APP_SERVER, BACK_END_NODES, BACK_ENDS, CONTROL_NODE } from "../nodes/settings.js";
import {
  hasExternalMme,
  hasShield,
  type MmeSettings,
  type NetworkSettings,
} from "../nodes/settings.js";
import { decodeT3412, encodeT3412 } from "../protocol/timers.js";
import type { DataFiles } from "./data/data-files.js";
import { planFaults } from "./faults.js";
import { planGroups, readGroups, withStartOfTrace, type PlannedGroup } from "./groups.js";
import { limits } from "./limits.js";
import type { TrafficPlan, VariantPlan } from "./plan.js";
import { requestKindsOf } from "./request-kinds.js";
import { mmeSchema, type MmeKeys, shieldSchema } from "./schema/mme.js";
import { networkSchema } from "./schema/network.js";
import { runKeys, SCENARIO_KEYS } from "./schema/run.js";
import { checkRefusals, readSchemes, warnOfUnusedSchemes } from "./schemes.js";
import type { Field } from "./source/field.js";
import { planThresholds } from "./thresholds.js";
import { planLinks } from "./topology/links.js";
import { planTopology } from "./topology/topology.js";
import { planTraffic } from "./traffic/traffic.js";
import { checkWire, reliablePeersOf } from "./wire.js";
import { checkExternalMme } from "./external-mme.js";
import { asSeenFromShield, withShields } from "./shield.js";
import { runsSchemes } from "../nodes/hooks/catalogue.js";
import { isNamed, readBackEnds } from "./back-ends.js";
import { queueLengthOf } from "./schema/queue.js";
import { groupWindowsOf } from "./threshold-windows.js";

export interface VariantContext {
  readonly scenario: string;
  readonly variant: string;
  readonly seed: number;
  readonly schemes: readonly Scheme[];
  readonly files: DataFiles;
}

const DEFAULT_APN = "internet";
const SERVICES: readonly string[] = [...Object.values(BACK_END_NODES), APP_SERVER, CONTROL_NODE];
const SAMPLES_BY_DEFAULT = 600;
const SAMPLE_INTERVALS_MS = [0.25, 0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600, 1_800, 3_600].map(
  (seconds) => seconds * 1_000,
);

function sampleIntervalOf(field: Field, runMs: number): number {
  const givenMs = field.parse(runKeys.sampleEvery);
  if (runMs === Infinity) return givenMs ?? 1_000;
  if (givenMs !== undefined && runMs / givenMs > limits.samples) {
    const least = formatDuration(Math.ceil(runMs / limits.samples));
    field.error(`makes more than the limit of ${limits.samples} samples; use ${least} or more`);
  }
  const leastMs = runMs / SAMPLES_BY_DEFAULT;
  const hoursMs = Math.ceil(leastMs / 3_600_000) * 3_600_000;
  return givenMs ?? SAMPLE_INTERVALS_MS.find((ms) => ms >= leastMs) ?? hoursMs;
}

function mmeSettingsOf(keys: MmeKeys, groups: readonly PlannedGroup[]): MmeSettings {
  const apns = new Set(keys.apns ?? [DEFAULT_APN]);
  const use = (field: Field, apn: string | undefined): void => {
    if (apn === undefined || apns.has(apn)) return;
    if (keys.apns === undefined) apns.add(apn);
    else field.at("apn").warn(`${apn} is not in mme.apns, so the MME will reject it`);
  };
  for (const { field, settings, traffic } of groups) {
    use(field, settings.apn);
    for (const entry of traffic) use(entry.field, entry.keys.apn);
  }
  // Nothing is known of an external MME's limits.
  const { queue, capacity } =
    keys.address.length > 0 ? { queue: { messages: Infinity }, capacity: Infinity } : keys;
  return {
    capacityPerSecond: capacity,
    queueLengthMax: queueLengthOf(queue, capacity),
    order: keys.order,
    staleAfterMs: keys.staleAfter,
    retransmits: keys.retransmits,
    costs: keys.costs,
    t3412Ms: keys.t3412,
    apns: [...apns],
  };
}

/** The shortest period of periodic TAU traffic if the run spans it, or else T3412 if it spans ten. */
function updatePeriodOf(
  groups: readonly PlannedGroup[],
  t3412Ms: number,
  durationMs: number,
): number | undefined {
  const periodsMs = groups
    .flatMap(({ traffic }) => traffic)
    .flatMap(({ keys }) =>
      keys.do === "tau" && "period" in keys && typeof keys.period === "number" ? [keys.period] : [],
    );
  const shortestMs = Math.min(...periodsMs);
  if (periodsMs.length > 0 && shortestMs <= durationMs) return shortestMs;
  return Number.isFinite(durationMs) && 10 * t3412Ms <= durationMs ? t3412Ms : undefined;
}

function warnOfRounding(field: Field, t3412Ms: number): void {
  const sentMs = decodeT3412(encodeT3412(t3412Ms));
  if (sentMs !== t3412Ms)
    field.warn(`NAS cannot carry this, so devices get ${formatDuration(sentMs)}`);
}

function planNodes(
  network: NetworkSettings,
  schemes: readonly ConfiguredScheme[],
  traffic: readonly TrafficPlan[],
): Omit<NodeSettings, "reliablePeers">[] {
  const known = hasShield(network) ? asSeenFromShield(network) : network;
  const node = (name: string, role: Role, own: readonly TrafficPlan[] = []) => ({
    name,
    role,
    network: role === "mme" || !runsSchemes(role) ? network : known,
    schemes: !runsSchemes(role) || (role === "mme" && hasShield(network)) ? [] : schemes,
    traffic: own,
  });
  const triggers = traffic.filter(({ procedures }) => procedures.includes("trigger"));
  const requests = traffic.filter(({ procedures }) => procedures.some((one) => one !== "trigger"));
  const swarms = new Set(network.cells.map(({ swarm }) => swarm));
  return [
    ...[...swarms].map((name) => node(name, "swarm", requests)),
    ...network.cells.map(({ enb }) => node(enb, "enb")),
    ...network.mmes.flatMap(({ shield }) => (shield ? node(shield, "shield") : [])),
    ...network.mmes.flatMap(({ name, address }) => (address ? [] : node(name, "mme"))),
    ...BACK_ENDS.flatMap((name) => (network[name] ? node(BACK_END_NODES[name], name) : [])),
    ...(triggers.length > 0 ? [node(APP_SERVER, "app-server", triggers)] : []),
    ...(schemes.some(({ scheme }) => scheme.control !== undefined)
      ? [node(CONTROL_NODE, "control")]
      : []),
  ];
}

/**
 * Checks all that it can, so that one error hides few others. What it gives is sound only if no
 * error was reported.
 */
export async function planVariant(
  root: Field,
  { scenario, variant, seed, files, ...context }: VariantContext,
): Promise<VariantPlan | undefined> {
  root.rejectKeysOtherThan(SCENARIO_KEYS);
  root.at("description").parse(runKeys.description);
  const writtenDurationMs = root.at("duration").parse(runKeys.duration);
  const durationMs = writtenDurationMs ?? limits.durationMs;
  const drainMs = root.at("drain").parse(runKeys.drain) ?? 0;
  const sampleIntervalMs = sampleIntervalOf(
    root.at("sampleEvery"),
    (writtenDurationMs ?? 0) + drainMs,
  );
  const networkKeys = root
    .at("network")
    .parse(networkSchema, ["plmn", "cells", "trackingAreas", "swarms", "sites"]);
  const mmeKeys = root.at("mme").parse(mmeSchema, ["count", "address"]);
  const backEnds = readBackEnds(root);
  const writtenGroups = readGroups(root.at("devices"));
  const writtenSchemes = await readSchemes(root.at("schemes"), context.schemes);
  const schemes = (writtenSchemes ?? []).map(({ scheme, options }) => ({ scheme, options }));

  const defaultApn = mmeKeys?.apns?.[0] ?? DEFAULT_APN;
  const written = networkKeys ? planGroups(writtenGroups, networkKeys, defaultApn, files) : [];
  const trafficByGroup = written.map(({ settings, traffic: entries }) =>
    entries.map((entry) => planTraffic(entry, settings, { seed, durationMs, files })),
  );
  const groups = written.map((group, index) =>
    withStartOfTrace(group, trafficByGroup[index] ?? []),
  );
  const traffic = trafficByGroup.flat().filter((source) => source !== undefined);
  const isShielded = root.at("shield").parse(shieldSchema) ?? false;
  if (isShielded && networkKeys?.sites) {
    root.at("shield").error("stands before a pool of MMEs; remove it, or network.sites");
  }
  const bare = networkKeys && planTopology(root, networkKeys, mmeKeys ?? mmeSchema.parse({}));
  const topology = bare && isShielded ? withShields(bare) : bare;
  const resultParts = {
    groups: writtenGroups.length > 0 ? writtenGroups.map(({ field }) => field.name) : undefined,
    schemes: writtenSchemes?.map(({ scheme }) => scheme),
    isShielded,
    backEnds: BACK_ENDS.filter((name) => isNamed(root.at(name))),
    durationMs,
    drainMs,
    sampleIntervalMs,
  };
  if (!networkKeys || !mmeKeys || !topology) {
    planFaults(root.at("faults"), undefined);
    planThresholds(root.at("thresholds"), {
      ...resultParts,
      nodes: undefined,
      mmes: undefined,
    });
    return undefined;
  }

  const isExternal = hasExternalMme(topology);
  if (isExternal) {
    const keys = {
      network: networkKeys,
      mme: mmeKeys,
      schemes: isShielded ? [] : (writtenSchemes ?? []),
    };
    checkExternalMme(root, { ...keys, groups, traffic: trafficByGroup });
  } else warnOfRounding(root.at("mme", "t3412"), mmeKeys.t3412);
  const network: NetworkSettings = {
    plmn: networkKeys.plmn,
    wire: isExternal ? "3gpp" : networkKeys.wire,
    ...(isExternal && { withholdsApn: true }),
    ciphering: networkKeys.ciphering,
    radio: networkKeys.radio,
    paging: networkKeys.paging,
    ...topology,
    mme: mmeSettingsOf(mmeKeys, groups),
    ...backEnds,
    groups: groups.map(({ settings }) => settings),
    updatePeriodMs: updatePeriodOf(groups, mmeKeys.t3412, durationMs),
    idSpace: networkKeys.idSpace,
  };
  checkWire(root, network);
  if (groups.length === writtenGroups.length) {
    checkRefusals(writtenSchemes ?? [], isShielded ? asSeenFromShield(network) : network);
    const requests = groups.flatMap((group, at) => requestKindsOf(group, trafficByGroup[at] ?? []));
    warnOfUnusedSchemes(writtenSchemes ?? [], requests);
  }
  const nodes = planNodes(network, schemes, traffic);
  const names = nodes.map(({ name }) => name);
  const services = names.filter((name) => SERVICES.includes(name));
  const devicesMove = network.groups.some(({ moveEveryMs }) => moveEveryMs !== undefined);
  const links = planLinks(networkKeys, topology, services, devicesMove);
  const mmes = topology.mmes.map(({ name }) => name);
  const faults = planFaults(root.at("faults"), {
    nodes: names,
    mmes,
    links,
    durationMs,
    isExternal,
  });
  const thresholds = planThresholds(root.at("thresholds"), {
    ...resultParts,
    nodes: names,
    mmes,
    isExternal,
  });
  const windows = groupWindowsOf(thresholds);
  return {
    scenario,
    variant,
    seed,
    durationMs,
    drainMs,
    sampleIntervalMs,
    network,
    schemes,
    traffic,
    nodes: nodes.map((node) => ({
      ...node,
      windows,
      reliablePeers: reliablePeersOf(node.name, links, faults),
    })),
    links,
    faults,
    thresholds,
    keyFiles: [...new Set(groups.flatMap(({ keyFile }) => keyFile ?? []))],
  };
}
