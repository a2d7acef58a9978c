import { continuedGroup, doneAtMs, statisticOf } from "../../figures.js";
import { capitalised, formatMs, formatPercent } from "../../format.js";
import { FAILURE_REASONS, type GroupResult, type VariantResult } from "../../summary.js";
import type { Table } from "../page.js";
import { type Column, distinct, own } from "./column.js";
import { LOST_MESSAGES } from "../../lost-messages.js";
import { block, type Figure, type Row } from "./figure-rows.js";
import type { BackEndResult, ShieldResult } from "../../summary.js";
import { BACK_ENDS } from "../../../nodes/settings.js";
import { BACK_END_TITLES } from "../../back-end-result.js";
import { schemeFigureText } from "../../scheme-figure-text.js";

const latency =
  (key: keyof GroupResult["latencyMs"]) =>
  ({ latencyMs }: GroupResult): number | null =>
    statisticOf(latencyMs, key);

const GROUP_FIGURES: readonly Figure<GroupResult>[] = [
  { label: "Success rate", read: (group) => group.successRate, format: formatPercent },
  {
    label: "On-time rate",
    read: (group) => group.onTimeRate,
    format: formatPercent,
    onlyIf: (group) => group.late > 0,
  },
  { label: "Requested", read: (group) => group.requested },
  { label: "Succeeded, but late", read: (group) => group.late, optional: true },
  ...FAILURE_REASONS.map((reason) => ({
    label: `Failed: ${reason}`,
    read: (group: GroupResult) => group.failures[reason],
    optional: true,
  })),
  { label: "Skipped", read: (group) => group.skipped, optional: true },
  { label: "Pending at the end", read: (group) => group.pending, optional: true },
  { label: "Reboots", read: (group) => group.reboots, optional: true },
  { label: "Latency, median", read: latency("p50"), format: formatMs },
  { label: "Latency, p99", read: latency("p99"), format: formatMs },
  { label: "Latency, longest", read: latency("max"), format: formatMs },
];

/** For a group with a continuation in some column, to compare when each variant was done. */
const CONTINUED_FIGURES: readonly Figure<GroupResult>[] = [
  ...GROUP_FIGURES,
  { label: "Done at", read: doneAtMs, format: formatMs },
];

const MME_FIGURES: readonly Figure<VariantResult["mme"]>[] = [
  { label: "Received", read: (mme) => mme.received },
  { label: "Served", read: (mme) => mme.served },
  { label: "Rejected", read: (mme) => mme.rejected, optional: true },
  { label: "Dropped", read: (mme) => mme.dropped },
  { label: "Follow-up messages dropped", read: (mme) => mme.followUpsDropped, optional: true },
  { label: "Dropped as stale", read: (mme) => mme.stale, optional: true },
  { label: "Longest queue", read: (mme) => mme.queueMax },
  {
    label: "Queue wait, p99",
    read: (mme) => statisticOf(mme.queueWaitMs, "p99"),
    format: formatMs,
  },
  { label: "Time spent serving", read: (mme) => mme.utilisation, format: formatPercent },
];

const SHIELD_FIGURES: readonly Figure<ShieldResult>[] = [
  { label: "Received", read: (shield) => shield.received },
  { label: "Passed on", read: (shield) => shield.served },
  { label: "Rejected", read: (shield) => shield.rejected, optional: true },
  { label: "Dropped", read: (shield) => shield.dropped },
  { label: "Longest queue", read: (shield) => shield.queueMax },
  { label: "Held for, p99", read: (one) => statisticOf(one.queueWaitMs, "p99"), format: formatMs },
  { label: "Mean window", read: (shield) => shield.window.mean },
  {
    label: "MME's response, p99",
    read: (one) => statisticOf(one.responseMs, "p99"),
    format: formatMs,
  },
];

const BACK_END_FIGURES: readonly Figure<BackEndResult>[] = [
  { label: "Received", read: (one) => one.received },
  { label: "Served", read: (one) => one.served },
  { label: "Served too late to be used", read: (one) => one.wasted },
  { label: "Dropped", read: (one) => one.dropped },
  { label: "Given up by an MME", read: (one) => one.timedOut },
  { label: "Longest queue", read: (one) => one.queueMax },
  {
    label: "Queue wait, p99",
    read: (one) => statisticOf(one.queueWaitMs, "p99"),
    format: formatMs,
  },
  { label: "Time spent serving", read: (one) => one.utilisation, format: formatPercent },
];

const RADIO_FIGURES: readonly Figure<VariantResult["radio"]>[] = [
  { label: "Preambles", read: (radio) => radio.preambles, optional: true },
  {
    label: "Collided",
    read: (radio) => radio.collisionRate,
    format: formatPercent,
    optional: true,
  },
  { label: "Out of preambles", read: (radio) => radio.accessFailed, optional: true },
  { label: "Accesses barred", read: (radio) => radio.barred, optional: true },
  { label: "RRC rejects", read: (radio) => radio.rejected, optional: true },
  { label: "Paging records sent", read: (radio) => radio.pages, optional: true },
  { label: "Paging records dropped", read: (radio) => radio.pagesDropped, optional: true },
];

const OUTSIDE_NOTE =
  "An external MME is measured from outside. Dropped is what it left unanswered or unfinished, " +
  "the queue is what waited for a first answer, and a dash is not measured.";

const LOST_FIGURES = LOST_MESSAGES.map((figure) => ({ ...figure, optional: true }));

function schemeFigure(name: string): Figure<VariantResult["schemes"][string]> {
  return {
    label: capitalised(schemeFigureText(name, null).label),
    read: (figures) => own(figures, name) ?? null,
    format: (value) => schemeFigureText(name, value).text,
  };
}

function schemeRows(results: readonly VariantResult[]): Row[] {
  return distinct(results.flatMap(({ schemes }) => Object.keys(schemes))).flatMap((scheme) => {
    const each = results.map(({ schemes }) => own(schemes, scheme) ?? {});
    const names = distinct(each.flatMap((figures) => Object.keys(figures)));
    return block(`Scheme ${scheme}`, each, names.map(schemeFigure));
  });
}

function devicesNote(results: readonly VariantResult[]): string {
  const groups = results.flatMap((result) => Object.values(result.groups));
  return [
    "Latency counts only the requests that succeeded.",
    groups.some(({ pending }) => pending > 0) &&
      "It leaves out those that were pending at the end.",
    groups.some(({ late }) => late > 0) && "A success is late after the group's lateAfter.",
    results.some(({ continuation }) => continuation) &&
      "Continued figures are not live: they are of the same variant in virtual time, with a longer drain.",
  ]
    .filter(Boolean)
    .join(" ");
}

/** What the devices saw, and what the network did. */
export function resultTables(columns: readonly Column[]): Table[] {
  const labels = columns.map(({ label }) => label);
  const results = columns.map(({ result }) => result);
  const groups = distinct(results.flatMap((result) => Object.keys(result.groups)));
  const mmes = results.map(({ mme }) => mme);
  const radios = results.map(({ radio }) => radio);
  return [
    {
      columns: ["Devices", ...labels],
      note: devicesNote(results),
      rows: groups.flatMap((name) => {
        const each = results.map((result) => own(result.groups, name));
        const continued = results.map((result) => continuedGroup(result, name));
        return [
          ...block(name, each, continued.some(Boolean) ? CONTINUED_FIGURES : GROUP_FIGURES),
          ...block(`${name}, continued in virtual time`, continued, CONTINUED_FIGURES),
        ];
      }),
    },
    {
      columns: ["Network", ...labels],
      note: results.some(({ externalMme }) => externalMme) ? OUTSIDE_NOTE : undefined,
      rows: [
        ...block(
          "Shield",
          results.map(({ shield }) => shield),
          SHIELD_FIGURES,
        ),
        ...block("MME", mmes, MME_FIGURES),
        ...BACK_ENDS.flatMap((name) =>
          block(
            BACK_END_TITLES[name],
            results.map((result) => result[name]),
            BACK_END_FIGURES,
          ),
        ),
        ...block("Radio", radios, RADIO_FIGURES),
        ...block("Messages that came to nothing", results, LOST_FIGURES),
        ...schemeRows(results),
      ],
    },
  ];
}
