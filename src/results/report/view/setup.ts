import { formatDuration } from "../../../kernel/units.js";
import { BACK_ENDS, type RadioSettings } from "../../../nodes/settings.js";
import type { LinkPlan, VariantPlan } from "../../../scenario/plan.js";
import { formatNumber } from "../browser/numbers.js";
import { highest, lowest } from "./sampler.js";
import type { VariantView } from "./schema.js";
import { LINK_NAMES } from "./topology.js";
import { formatAddress } from "../../../scenario/address.js";
import { BACK_END_TITLES } from "../../back-end-result.js";
import { backEndText, disciplineWords, misbehaviourWords } from "../../settings-text.js";

function limited(value: number, unit = ""): string {
  return value === Infinity ? "unlimited" : formatNumber(value) + unit;
}

function describeRadio(radio: RadioSettings): string {
  if (radio.model === "ideal") return "ideal";
  const grants = `${limited(radio.grantsPerSlot)} grants`;
  return `${radio.preambles} preambles and ${grants} every ${formatDuration(radio.slotMs)}, ${radio.collision}`;
}

function describeLinks(links: readonly LinkPlan[]): string {
  const span = (what: string, read: (link: LinkPlan) => number, unit: string): string[] => {
    const ends = [lowest(links.map(read)), highest(links.map(read))];
    const values = [...new Set(ends)].map(formatNumber).join(" to ");
    return ends[1] === 0 ? [] : [`${values}${unit} ${what}`];
  };
  const transports = new Set(links.map(({ transport }) => transport.toUpperCase()));
  return [
    `${formatNumber(links.length)} × ${[...transports].join(" and ")}`,
    ...span("delay", ({ delayMs }) => delayMs, " ms"),
    ...span("jitter", ({ jitterMs }) => jitterMs, " ms"),
    ...span("loss", ({ loss }) => loss * 100, "%"),
  ].join(", ");
}

/** The settings that a reader needs to make sense of the charts. */
export function setupOf({
  network,
  links,
  durationMs,
  drainMs,
}: VariantPlan): VariantView["setup"] {
  const { mme, mmes, cells, groups } = network;
  const addresses = mmes.flatMap(({ address }) => (address ? formatAddress(address) : []));
  const external: VariantView["setup"] = [["External MME", addresses.join(", ")]];
  const modelled: VariantView["setup"] = [
    ["Capacity of an MME", limited(mme.capacityPerSecond, "/s")],
    [
      "Queue of an MME",
      [limited(mme.queueLengthMax, " messages"), ...disciplineWords(mme)].join(", "),
    ],
    ...BACK_ENDS.flatMap((name): VariantView["setup"] => {
      const own = network[name];
      return own ? [[BACK_END_TITLES[name], backEndText(own)]] : [];
    }),
  ];
  const setup: VariantView["setup"] = [
    ["Duration", `${formatDuration(durationMs)}, then up to ${formatDuration(drainMs)} to drain`],
    ["MMEs", formatNumber(mmes.length)],
    ...(addresses.length > 0 ? external : modelled),
    ["Cells", formatNumber(cells.length)],
    ["Radio", describeRadio(network.radio)],
  ];
  for (const group of groups) {
    const { name, count, priority, start } = group;
    const kind = `${formatNumber(count)} × ${priority} priority, start ${start}`;
    setup.push([`Group ${name}`, [kind, ...misbehaviourWords(group)].join(", ")]);
  }
  for (const [kind, name] of LINK_NAMES) {
    const ofKind = links.filter((link) => link.kind === kind);
    if (ofKind.length > 0) setup.push([`${name} links`, describeLinks(ofKind)]);
  }
  return setup;
}
