import { formatDuration } from "../kernel/units.js";
import { formatCount, formatFigure } from "../results/format.js";
import { wrap } from "../results/terminal/style.js";
import { offeredLoad } from "../scenario/offered-load.js";
import type { Fault, Impairment, TrafficPlan, VariantPlan } from "../scenario/plan.js";
import type { Scenario } from "../scenario/scenario.js";
import { hasExternalMme } from "../nodes/settings.js";
import { formatAddress } from "../scenario/address.js";
import {
  backEndText,
  disciplineWords,
  misbehaviourWords,
  perSecond,
} from "../results/settings-text.js";

const LABEL_WIDTH = 14;
const NOTABLE_SHARE = 0.01;

const counted = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${Math.round(count) === 1 ? "" : "s"}`;

function grouped<Item>(items: readonly Item[], keyOf: (item: Item) => string): [string, Item[]][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item)) ?? [];
    groups.set(keyOf(item), group);
    group.push(item);
  }
  return [...groups];
}

function impairmentText({ delayMs, jitterMs, loss }: Impairment): string[] {
  return [
    ...(delayMs > 0 ? [`delay ${formatDuration(delayMs)}`] : []),
    ...(jitterMs > 0 ? [`jitter ${formatDuration(jitterMs)}`] : []),
    ...(loss > 0 ? [`loss ${formatFigure(loss * 100)}%`] : []),
  ];
}

function nodesText({ nodes }: VariantPlan): string[] {
  const runs = grouped(nodes, ({ name }) => name.replace(/\d+$/, "")).map(([, same]) => {
    const names = same.map(({ name }) => name);
    return names.length > 2 ? `${names[0] ?? ""} to ${names.at(-1) ?? ""}` : names.join(", ");
  });
  return [runs.join(", ")];
}

function linksText({ links }: VariantPlan): string[] {
  const ends = (name: string): string => name.replace(/-\d+$/, "");
  return grouped(links, (link) =>
    [
      `${link.kind} (${ends(link.from)} to ${ends(link.to)}) over ${link.transport}`,
      ...impairmentText(link),
    ].join(", "),
  ).map(([text, same]) => `${same.length} ${text}`);
}

function radioText({ network: { cells, radio, plmn } }: VariantPlan): string[] {
  const areas = new Set(cells.map(({ tac }) => tac)).size;
  const preambles = (radio.preamblesByCell ?? [radio.preambles]).join(" / ");
  const grants = radio.grantsPerSlot === Infinity ? "unlimited" : radio.grantsPerSlot;
  return [
    `${counted(cells.length, "cell")} in ${counted(areas, "tracking area")}, PLMN ${plmn.mcc}-${plmn.mnc}, TAC from ${Math.min(...cells.map(({ tac }) => tac))}`,
    radio.model === "ideal"
      ? "ideal access"
      : `contention (${radio.collision}): ${preambles} preambles and ${grants} grants every ${formatDuration(radio.slotMs)}`,
  ];
}

function mmeText({ network: { mme, mmes } }: VariantPlan): string[] {
  const external = mmes.flatMap(({ name, address }) =>
    address ? `${name} is external, at ${formatAddress(address)} (SCTP: ${address.route})` : [],
  );
  if (external.length > 0) return external;
  const each = mmes.length > 1 ? `${mmes.length} processes, each with ` : "";
  const queue = formatCount(mme.queueLengthMax);
  const size = `${each}capacity ${perSecond(mme.capacityPerSecond)}, queue ${queue}`;
  return [[size, ...disciplineWords(mme)].join(", ")];
}

function trafficText(traffic: TrafficPlan, durationMs: number): string {
  const { procedures, shape, startMs, overMs, everyMs } = traffic;
  const over = overMs === Infinity || shape === "instant" ? "" : ` over ${formatDuration(overMs)}`;
  const every = everyMs === undefined ? "" : `, every ${formatDuration(everyMs)}`;
  const total =
    durationMs === Infinity ? "" : `: ${counted(traffic.expectedBy(durationMs), "request")}`;
  return `  ${procedures.join(", ")}: ${shape} at ${formatDuration(startMs)}${over}${every}${total}`;
}

function devicesText({ network, traffic, durationMs }: VariantPlan): string[] {
  return network.groups.flatMap((settings) => {
    const { name, count, priority, start, firstImsi, moveEveryMs } = settings;
    const words = [
      `${name}: ${formatCount(count)} ${start}, ${priority} priority, from IMSI ${firstImsi}`,
      ...(moveEveryMs === undefined ? [] : [`moving every ${formatDuration(moveEveryMs)}`]),
      ...misbehaviourWords(settings),
    ];
    const own = traffic.filter(({ group }) => group === name);
    return [words.join(", "), ...own.map((one) => trafficText(one, durationMs))];
  });
}

function loadText(plan: VariantPlan): string[] {
  const load = offeredLoad(plan);
  const against = (rate: number): string =>
    load.capacityPerSecond === Infinity
      ? perSecond(rate)
      : `${perSecond(rate)} (${formatCount((100 * rate) / load.capacityPerSecond)}% of capacity)`;
  const span = `${plan.durationMs === Infinity ? "the first " : ""}${formatDuration(load.horizonMs)}`;
  const room = formatCount(plan.network.mme.queueLengthMax * plan.network.mmes.length);
  const overCapacity =
    load.overCapacityMs === 0
      ? "never over capacity"
      : `over capacity for ${formatDuration(load.overCapacityMs)}: a backlog of up to ${formatCount(load.backlogMax)}, with room for ${room}`;
  return [
    `${counted(load.requests, "request")} in ${span}, mean ${against(load.meanPerSecond)}`,
    `peak ${against(load.peakPerSecond)} in the ${formatDuration(load.stepMs)} from ${formatDuration(load.peakAtMs)}`,
    hasExternalMme(plan.network) ? "only a run can show the MME's capacity" : overCapacity,
    ...(plan.network.hss || plan.network.gateway
      ? ["this is the MME's load alone; each attach also takes one request of each back end"]
      : []),
    ...(load.periodicPerSecond >= NOTABLE_SHARE * load.capacityPerSecond
      ? [`periodic updates add up to ${against(load.periodicPerSecond)}`]
      : []),
    ...(plan.network.mme.costs.followUp > 0
      ? ["rates and backlog are in units of work, with each procedure's follow-up messages"]
      : []),
  ];
}

function faultText(fault: Fault): string {
  const pairs = "links" in fault ? fault.links.map((link) => link.join(" to ")) : [fault.node];
  const parts = [
    `${fault.kind} ${pairs.length > 2 ? counted(pairs.length, "link") : pairs.join(" and ")}`,
    ...(fault.kind === "impair" ? impairmentText(fault) : []),
    ...(fault.kind === "capacity" ? [perSecond(fault.capacityPerSecond)] : []),
    fault.forMs === Infinity ? "to the end" : `for ${formatDuration(fault.forMs)}`,
  ];
  return `at ${formatDuration(fault.atMs)}: ${parts.join(", ")}`;
}

const SECTIONS: Readonly<Record<string, (plan: VariantPlan) => string[]>> = {
  Duration: (plan) => [`${formatDuration(plan.durationMs)}, drain ${formatDuration(plan.drainMs)}`],
  Nodes: nodesText,
  Links: linksText,
  Radio: radioText,
  MME: mmeText,
  HSS: ({ network: { hss } }) => (hss ? [backEndText(hss)] : []),
  Gateway: ({ network: { gateway } }) => (gateway ? [backEndText(gateway)] : []),
  Devices: devicesText,
  "Offered load": loadText,
  Schemes: ({ schemes }) => [schemes.map(({ scheme }) => scheme.name).join(", ") || "none"],
  Faults: ({ faults }) => faults.map(faultText),
  Thresholds: ({ thresholds }) => thresholds.map(({ rule }) => rule),
};

function section(label: string, lines: readonly string[], indent: string): string[] {
  return lines.map((line, index) =>
    wrap(
      indent + (index === 0 ? label : "").padEnd(LABEL_WIDTH) + line,
      " ".repeat(indent.length + LABEL_WIDTH + 2),
    ),
  );
}

/** What all variants share, and then what each has of its own. */
export function describeScenario({ name, description, seed, variants }: Scenario): string {
  const shared: string[] = [];
  const own = variants.map(({ variant }) => ["", `Variant ${variant}`]);
  for (const [label, describe] of Object.entries(SECTIONS)) {
    const texts = variants.map(describe);
    if (new Set(texts.map((lines) => lines.join("\n"))).size === 1) {
      shared.push(...section(label, texts[0] ?? [], ""));
    } else texts.forEach((lines, index) => own[index]?.push(...section(label, lines, "  ")));
  }
  return [
    `${name} is valid: ${counted(variants.length, "variant")}, seed ${seed}`,
    ...(description ? [wrap(description.replace(/[\s\p{Cc}]+/gu, " "), "")] : []),
    "",
    ...shared,
    ...(variants.length > 1 ? own.flat() : []),
  ].join("\n");
}
