import { formatCount, formatMs, formatPercent } from "../../format.js";
import { FAILURE_REASONS, type GroupResult, type VariantResult } from "../../summary.js";
import type { Cell, Table } from "../page.js";
import { type Column, distinct, own } from "./column.js";

type Row = readonly Cell[];

/** `optional` rows are left out when they are zero in every column. */
interface Figure<Part> {
  readonly label: string;
  readonly read: (part: Part) => number | null;
  readonly format?: (value: number) => string;
  readonly optional?: boolean;
}

const latency =
  (key: keyof GroupResult["latencyMs"]) =>
  ({ succeeded, latencyMs }: GroupResult): number | null =>
    succeeded === 0 ? null : latencyMs[key];

const GROUP_FIGURES: readonly Figure<GroupResult>[] = [
  { label: "Success rate", read: (group) => group.successRate, format: formatPercent },
  { label: "Requested", read: (group) => group.requested },
  ...FAILURE_REASONS.map((reason) => ({
    label: `Failed: ${reason}`,
    read: (group: GroupResult) => group.failures[reason],
    optional: true,
  })),
  { label: "Skipped", read: (group) => group.skipped, optional: true },
  { label: "Pending at the end", read: (group) => group.pending, optional: true },
  { label: "Latency, median", read: latency("p50"), format: formatMs },
  { label: "Latency, p99", read: latency("p99"), format: formatMs },
  { label: "Latency, longest", read: latency("max"), format: formatMs },
];

const MME_FIGURES: readonly Figure<VariantResult["mme"]>[] = [
  { label: "Received", read: (mme) => mme.received },
  { label: "Served", read: (mme) => mme.served },
  { label: "Rejected", read: (mme) => mme.rejected, optional: true },
  { label: "Dropped", read: (mme) => mme.dropped },
  { label: "Longest queue", read: (mme) => mme.queueMax },
  {
    label: "Queue wait, p99",
    read: (mme) => (mme.served === 0 ? null : mme.queueWaitMs.p99),
    format: formatMs,
  },
  { label: "Time spent serving", read: (mme) => mme.utilisation, format: formatPercent },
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

function block<Part>(
  heading: string,
  parts: readonly (Part | undefined)[],
  figures: readonly Figure<Part>[],
): Row[] {
  const rows = figures.flatMap(({ label, read, format = formatCount, optional = false }) => {
    const values = parts.map((part) => (part === undefined ? null : read(part)));
    if (optional && values.every((value) => value === null || value === 0)) return [];
    return [[label, ...values.map((value) => (value === null ? null : format(value)))]];
  });
  return rows.length === 0 ? [] : [[heading], ...rows];
}

function schemeRows(results: readonly VariantResult[]): Row[] {
  return distinct(results.flatMap(({ schemes }) => Object.keys(schemes))).flatMap((scheme) => {
    const each = results.map(({ schemes }) => own(schemes, scheme) ?? {});
    const rows = distinct(each.flatMap((figures) => Object.keys(figures))).map((figure) => [
      figure,
      ...each.map((figures) => own(figures, figure) ?? null),
    ]);
    return rows.length === 0 ? [] : [[`Scheme ${scheme}`], ...rows];
  });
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
      note: "Latency counts only the requests that succeeded.",
      rows: groups.flatMap((name) => {
        const each = results.map((result) => own(result.groups, name));
        return block(name, each, GROUP_FIGURES);
      }),
    },
    {
      columns: ["Network", ...labels],
      rows: [
        ...block("MME", mmes, MME_FIGURES),
        ...block("Radio", radios, RADIO_FIGURES),
        ...schemeRows(results),
      ],
    },
  ];
}
