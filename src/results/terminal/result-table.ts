import Table from "cli-table3";
import { formatCount, formatMs, formatPercent } from "../format.js";
import type { GroupResult, MmeResult, RadioResult, VariantResult } from "../summary.js";
import { type Colours, COLUMNS_MAX } from "./style.js";

export type NamedResults = readonly (readonly [string, VariantResult])[];

interface Column<Part> {
  readonly title: string;
  text(part: Part): string;
  colour?(part: Part): "green" | "yellow" | "red" | undefined;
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

function latency(percentile: "p50" | "p99"): Column<GroupResult> {
  return {
    title: percentile,
    text: (group) => formatMs(group.succeeded === 0 ? null : group.latencyMs[percentile]),
  };
}

const GROUP_COLUMNS: readonly Column<GroupResult>[] = [
  count("requested"),
  {
    title: "succeeded",
    text: (group) => formatPercent(group.successRate),
    colour: ({ successRate: rate }) =>
      rate === null ? undefined : rate >= 0.99 ? "green" : rate >= 0.9 ? "yellow" : "red",
  },
  count("failed", "red"),
  count("skipped", "yellow"),
  count("pending", "yellow"),
  latency("p50"),
  latency("p99"),
];

const MME_COLUMNS: readonly Column<MmeResult>[] = [
  count("received"),
  count("served"),
  count("dropped", "red"),
  count("rejected", "yellow"),
  count("queueMax", undefined, "queue max"),
  { title: "wait p99", text: (mme) => formatMs(mme.served === 0 ? null : mme.queueWaitMs.p99) },
  { title: "busy", text: (mme) => formatPercent(mme.utilisation) },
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

function section<Part>(
  title: string,
  columns: readonly Column<Part>[],
  results: NamedResults,
  partOf: (result: VariantResult) => Part | undefined,
): Cell[][] {
  const heads = columns.map((column): Cell => ({ text: column.title, style: "dim" }));
  const rows = results.flatMap(([variant, result]) => {
    const part = partOf(result);
    if (part === undefined) return [];
    const cells = columns.map((column) => ({
      text: column.text(part),
      style: column.colour?.(part),
    }));
    return [[{ text: `  ${variant}` }, ...cells]];
  });
  return [[{ text: title, style: "bold" }, ...heads], ...rows];
}

/** A block for each device group, the MME and the radio, with a row for each variant in each. */
export function resultTable(results: NamedResults, colours: Colours): string {
  const groups = new Set(results.flatMap(([, result]) => Object.keys(result.groups)));
  const sections = [
    ...[...groups].map((name) =>
      section(name, GROUP_COLUMNS, results, (result) =>
        Object.hasOwn(result.groups, name) ? result.groups[name] : undefined,
      ),
    ),
    section("MME", MME_COLUMNS, results, (result) => result.mme),
    section("Radio", RADIO_COLUMNS, results, (result) => result.radio),
  ];
  const widthOf = (column: number): number =>
    Math.max(...sections.flat().map((row) => row[column]?.text.length ?? 0));
  const figureWidths = GROUP_COLUMNS.map((_, at) => widthOf(at + 1) + GAP);
  const room = Math.max(
    NAME_COLUMNS_MIN,
    figureWidths.reduce((left, width) => left - width, COLUMNS_MAX),
  );
  // Twice the length is room enough for characters that take two columns.
  const isAscii = sections.flat().every(([name]) => /^[ -~]*$/.test(name?.text ?? ""));
  const nameWidth = Math.min(room, widthOf(0) * (isAscii ? 1 : 2));

  const blocks = sections.map((rows) => {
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
