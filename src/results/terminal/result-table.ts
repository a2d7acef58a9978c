import Table from "cli-table3";
import { continuedGroup, doneAtMs, statisticOf } from "../figures.js";
import { formatCount, formatMs, formatPercent } from "../format.js";
import { distinct, own } from "../report/run-page/column.js";
import type {
  BackEndResult,
  GroupResult,
  MmeResult,
  ProcedureResult,
  RadioResult,
  ShieldResult,
  VariantResult,
} from "../summary.js";
import { type Colours, COLUMNS_MAX } from "./style.js";
import { BACK_ENDS, UE_PROCEDURES } from "../../nodes/settings.js";
import { BACK_END_TITLES } from "../back-end-result.js";

export type NamedResults = readonly (readonly [string, VariantResult])[];

/** Names the row of a variant's virtual continuation, under the variant's own. */
export const CONTINUED = "continued*";

interface Column<Part> {
  readonly title: string;
  text(part: Part): string;
  colour?(part: Part): "green" | "yellow" | "red" | undefined;
  /** The column is left out unless this holds for some row. */
  readonly onlyIf?: (part: Part) => boolean;
}

function count<Key extends string>(
  key: Key,
  colourIfAny?: "yellow" | "red",
  title: string = key,
): Column<Readonly<Record<Key, number>>> {
  return {
    title,
    text: (part) => formatCount(part[key]),
    colour: (part) => (part[key] > 0 ? colourIfAny : undefined),
  };
}

function latency(percentile: "p50" | "p99"): Column<Pick<GroupResult, "latencyMs">> {
  return {
    title: percentile,
    text: (group) => formatMs(statisticOf(group.latencyMs, percentile)),
  };
}

function rate<Key extends "successRate" | "onTimeRate">(
  key: Key,
  title: string,
): Column<Readonly<Record<Key, number | null>>> {
  return {
    title,
    text: (group) => formatPercent(group[key]),
    colour(part) {
      const share: number | null = part[key];
      return share === null ? undefined : share >= 0.99 ? "green" : share >= 0.9 ? "yellow" : "red";
    },
  };
}

const hasLate = (group: GroupResult): boolean => group.late > 0;

const SKIPPED = count("skipped", "yellow");

const GROUP_COLUMNS: readonly Column<GroupResult>[] = [
  count("requested"),
  rate("successRate", "succeeded"),
  { ...rate("onTimeRate", "on time"), onlyIf: hasLate },
  { ...count("late", "red"), onlyIf: hasLate },
  count("failed", "red"),
  SKIPPED,
  count("pending", "yellow"),
  latency("p50"),
  latency("p99"),
];

const DONE_AT: Column<GroupResult> = {
  title: "done at",
  text: (group) => formatMs(doneAtMs(group)),
};

const QUEUE_COLUMNS: readonly Column<MmeResult | ShieldResult | BackEndResult>[] = [
  count("received"),
  count("served"),
  count("dropped", "red"),
  count("rejected", "yellow"),
  count("queueMax", undefined, "queue max"),
  { title: "wait p99", text: (mme) => formatMs(statisticOf(mme.queueWaitMs, "p99")) },
];

const SHIELD_COLUMNS: readonly Column<ShieldResult>[] = [
  ...QUEUE_COLUMNS,
  { title: "window", text: ({ window }) => formatCount(window.mean) },
];

const MME_COLUMNS: readonly Column<MmeResult>[] = [
  ...QUEUE_COLUMNS,
  { title: "busy", text: (mme) => formatPercent(mme.utilisation) },
  {
    ...count("followUpsDropped", "red", "follow-ups dropped"),
    onlyIf: (mme) => mme.followUpsDropped > 0,
  },
];

const BACK_END_COLUMNS: readonly Column<BackEndResult>[] = [
  ...QUEUE_COLUMNS.filter(({ title }) => title !== "rejected"),
  count("timedOut", "red", "timed out"),
  count("wasted", "red"),
];

const PROCEDURE_COLUMNS: readonly Column<ProcedureResult>[] = [
  count("attempts"),
  rate("successRate", "succeeded"),
  count("rejected", "yellow"),
  {
    title: "no answer",
    text: ({ unanswered, aborted }) => formatCount(unanswered + aborted),
    colour: ({ unanswered, aborted }) => (unanswered + aborted > 0 ? "red" : undefined),
  },
  count("pending", "yellow"),
  latency("p50"),
  latency("p99"),
];

const RADIO_COLUMNS: readonly Column<RadioResult>[] = [
  count("preambles"),
  { title: "collided", text: (radio) => formatPercent(radio.collisionRate) },
  count("accessFailed", "red", "gave up"),
  count("rejected", "yellow"),
  count("barred", "yellow"),
  count("pages"),
  count("pagesDropped", "red", "unsent"),
];

const GAP = 2;
const NAME_COLUMNS_MIN = 12;

const NO_BORDERS = Object.fromEntries(
  ["top", "bottom"]
    .flatMap((edge) => [edge, `${edge}-mid`, `${edge}-left`, `${edge}-right`])
    .concat("left", "left-mid", "mid", "mid-mid", "right", "right-mid", "middle")
    .map((part) => [part, ""]),
);

interface Cell {
  readonly text: string;
  readonly style?: "bold" | "dim" | "green" | "yellow" | "red";
}

type Rows<Part> = readonly (readonly [name: string, part: Part])[];

/** Sections of one kind, which have the same columns. */
function sectionsOf<Part>(
  columns: readonly Column<Part>[],
  rowsByTitle: readonly (readonly [string, Rows<Part>])[],
): Cell[][][] {
  const parts = rowsByTitle.flatMap(([, rows]) => rows.map(([, part]) => part));
  const shown = columns.filter(({ onlyIf }) => onlyIf === undefined || parts.some(onlyIf));
  return rowsByTitle.map(([title, rows]) => [
    [
      { text: title, style: "bold" },
      ...shown.map((column): Cell => ({ text: column.title, style: "dim" })),
    ],
    ...rows.map(([name, part]) => [
      { text: `  ${name}` },
      ...shown.map((column) => ({ text: column.text(part), style: column.colour?.(part) })),
    ]),
  ]);
}

function groupColumns(results: NamedResults): readonly Column<GroupResult>[] {
  if (results.every(([, result]) => result.continuation === undefined)) return GROUP_COLUMNS;
  // All columns at once would leave no room for the names.
  const skippedIfAny = { ...SKIPPED, onlyIf: (group: GroupResult) => group.skipped > 0 };
  return [...GROUP_COLUMNS.map((column) => (column === SKIPPED ? skippedIfAny : column)), DONE_AT];
}

function groupRows(results: NamedResults, name: string): Rows<GroupResult> {
  return results.flatMap(([variant, result]) => {
    const [group, continued] = [own(result.groups, name), continuedGroup(result, name)];
    return [
      ...(group ? [[variant, group] as const] : []),
      ...(continued ? [[`  ${CONTINUED}`, continued] as const] : []),
    ];
  });
}

/** An external MME is known only by what the devices saw, so their procedures are shown too. */
function mmeSections(results: NamedResults): Cell[][][][] {
  const own = results.filter(([, { externalMme }]) => externalMme === undefined);
  const external = results.filter(([, { externalMme }]) => externalMme !== undefined);
  const mmesOf = (some: NamedResults): Rows<MmeResult> =>
    some.map(([name, { mme }]) => [name, mme]);
  const shields = results.flatMap(([name, { shield }]) =>
    shield ? [[name, shield] as const] : [],
  );
  const procedures = UE_PROCEDURES.map((procedure) => {
    const rows = external.flatMap(([name, { procedures = {} }]) =>
      procedures[procedure] ? [[name, procedures[procedure]] as const] : [],
    );
    return [procedure, rows] as const;
  });
  const backEnds = BACK_ENDS.map((key) => {
    const rows = results.flatMap(([name, { [key]: part }]) =>
      part ? [[name, part] as const] : [],
    );
    return [BACK_END_TITLES[key], rows] as const;
  });
  const filled = <Part>(sections: readonly (readonly [string, Rows<Part>])[]) =>
    sections.filter(([, rows]) => rows.length > 0);
  return [
    sectionsOf(SHIELD_COLUMNS, filled([["Shield", shields]])),
    sectionsOf(MME_COLUMNS, filled([["MME", mmesOf(own)]])),
    sectionsOf(QUEUE_COLUMNS, filled([["MME, from outside", mmesOf(external)]])),
    sectionsOf(BACK_END_COLUMNS, filled(backEnds)),
    sectionsOf(PROCEDURE_COLUMNS, filled(procedures)),
  ].filter((sections) => sections.length > 0);
}

/** Of each column. A column of figures includes the gap before it. */
function widthsOf(rows: readonly Cell[][]): number[] {
  const columns = Math.max(...rows.map((row) => row.length));
  return Array.from({ length: columns }, (_, at) =>
    Math.max(...rows.map((row) => (row[at]?.text.length ?? 0) + (at > 0 ? GAP : 0))),
  );
}

const sum = (widths: readonly number[]): number => widths.reduce((a, b) => a + b, 0);

/** A block for each device group, the MME and the radio, with a row for each variant in each. */
export function resultTable(results: NamedResults, colours: Colours): string {
  const groups = distinct(results.flatMap(([, result]) => Object.keys(result.groups)));
  const kinds = [
    sectionsOf(
      groupColumns(results),
      groups.map((name) => [name, groupRows(results, name)]),
    ),
    ...mmeSections(results),
    sectionsOf(RADIO_COLUMNS, [["Radio", results.map(([name, { radio }]) => [name, radio])]]),
  ];
  const [longestName = 0, ...sharedWidths] = widthsOf(kinds.flat(2));
  // Twice the length is room enough for characters that take two columns.
  const isAscii = kinds.flat(2).every(([name]) => /^[ -~]*$/.test(name?.text ?? ""));
  const namesNeed = longestName * (isAscii ? 1 : 2);
  // The columns of all blocks line up if there is room for that.
  const isAligned = namesNeed + sum(sharedWidths) <= COLUMNS_MAX;
  const sections = kinds.flatMap((kind) => {
    const ownWidths = widthsOf(kind.flat()).slice(1);
    const figureWidths = isAligned ? sharedWidths.slice(0, ownWidths.length) : ownWidths;
    return kind.map((rows) => ({ rows, figureWidths }));
  });

  const blocks = sections.map(({ rows, figureWidths }) => {
    const room = Math.max(NAME_COLUMNS_MIN, COLUMNS_MAX - sum(figureWidths));
    const nameWidth = Math.min(room, namesNeed);
    const table = new Table({
      chars: NO_BORDERS,
      style: { "padding-left": 0, "padding-right": 0, head: [], border: [] },
      colWidths: [nameWidth, ...figureWidths],
      colAligns: ["left", ...figureWidths.map(() => "right" as const)],
    });
    for (const row of rows) {
      table.push(
        row.map(({ text, style }, at) => {
          // A long name goes on over further lines: its end may be all that tells two apart.
          const width = isAscii ? nameWidth : Math.floor(nameWidth / 2);
          const lines = (at === 0 && text.match(new RegExp(`.{1,${width}}`, "gu"))) || [text];
          return lines.map((line) => (style ? colours[style](line) : line)).join("\n");
        }),
      );
    }
    return table.toString().replace(/ +$/gm, "");
  });
  return blocks.join("\n\n");
}
