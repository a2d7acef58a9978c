import { InputError } from "../../kernel/input-error.js";
import { PROCEDURES, type Procedure } from "../../nodes/settings.js";
import { limits } from "../limits.js";
import { show, suggest } from "../source/suggest.js";
import { lineError } from "./rows.js";
import { foldHeading, openTable, unusedColumns, type Table } from "./table.js";
import { displayPath } from "./text-file.js";
import { parseTime, type TimeCell, type TimeUnit } from "./time-column.js";

type Column = "time" | "date" | "device" | "procedure";

/** The headings that a scenario names, in place of the usual ones. */
export type ColumnNames = Partial<Record<Exclude<Column, "date">, string>>;

export interface TraceRow extends TimeCell {
  readonly device: string;
  readonly procedure: string;
}

export interface TraceTable {
  readonly delimiter: string | undefined;
  /** What the time column's heading says. */
  readonly unit: TimeUnit | undefined;
  readonly warnings: readonly string[];
  rows(): Generator<TraceRow, void>;
}

const words = (text: string): string[] => text.split(" ");

const UNIT_WORDS: readonly (readonly [TimeUnit, readonly string[]])[] = [
  ["s", words("s sec secs seconds")],
  ["ms", words("ms msec millis milliseconds")],
  ["us", words("us μs usec micros microseconds")],
  ["ns", words("ns nanos nanoseconds")],
  ["min", words("min mins minutes")],
  ["h", words("h hours")],
];
const TIME_WORDS = words("time timestamp datetime ts t at offset elapsed epoch unixtime when");

const HEADINGS: Readonly<Record<Column, readonly string[]>> = {
  time: [
    ...TIME_WORDS.flatMap((word) => [word, `${word}utc`]),
    ...UNIT_WORDS.flatMap(([, names]) =>
      names.flatMap((name) => [name, ...TIME_WORDS.map((word) => word + name)]),
    ),
  ],
  date: ["date", "day"],
  device: words("device imsi deviceid ue ueid subscriber supi"),
  procedure: words("procedure do event eventtype action"),
};

const PROCEDURE_NAMES = new Map<string, Procedure>([
  ...PROCEDURES.flatMap((name) =>
    [name, `${name}request`].map((spelling) => [foldHeading(spelling), name] as const),
  ),
  ["trackingareaupdate", "tau"],
  ["trackingareaupdaterequest", "tau"],
  ["pdnconnectivityrequest", "pdn-connect"],
]);

/** Takes `Service Request` and `SERVICE_REQUEST` too. */
export function procedureOf(text: string): Procedure | undefined {
  return PROCEDURES.find((name) => name === text) ?? PROCEDURE_NAMES.get(foldHeading(text));
}

function unitOf(heading: string): TimeUnit | undefined {
  const folded = foldHeading(heading);
  if (TIME_WORDS.includes(folded)) return undefined;
  const lastWord = foldHeading(
    /(?<=[^\p{L}])\p{L}+(?=\P{L}*$)|(?<=\p{Ll})\p{Lu}\p{Ll}*$/u.exec(heading)?.[0] ?? "",
  );
  const isNamed = (name: string): boolean =>
    name === lastWord || ["", ...TIME_WORDS].some((word) => word + name === folded);
  return UNIT_WORDS.find(([, names]) => names.some(isNamed))?.[0];
}

/** With no header: the time, and then a device, a procedure or both. */
function columnsByContent(
  file: string,
  { first, delimiter }: Table<Column>,
): Table<Column>["columns"] {
  const { line, cells } = first;
  if (delimiter === "," && cells.length === 2 && cells.every((cell) => /^\d+$/.test(cell))) {
    const fix = 'add the header "time,device" or "time"';
    throw lineError(file, line, `${show(cells.join())} may be one number or two; ${fix}`);
  }
  if (cells.findLastIndex(Boolean) > 2) {
    throw lineError(file, line, "the columns cannot be told apart; add a header that names them");
  }
  return procedureOf(cells[1] ?? "") === undefined
    ? { time: 0, device: 1, procedure: 2 }
    : { time: 0, procedure: 1, device: 2 };
}

export function openTraceTable(file: string, names: ColumnNames): TraceTable {
  const named = Object.entries(names) as [keyof ColumnNames, string][];
  const table = openTable<Column>(file, {
    bytesMax: limits.traceBytes,
    headings: {
      ...HEADINGS,
      ...Object.fromEntries(named.map(([column, name]) => [column, [foldHeading(name)]])),
    },
    keyColumns: ["time", "date"],
    isData: ([text = ""]) =>
      (["point", "comma"] as const).some((decimal) =>
        (["dmy", "mdy"] as const).some((dateOrder) => parseTime(text, { decimal, dateOrder })),
      ),
    expected:
      "a trace has a column headed time, and may have device and procedure; for other headings, add columns: { time: ..., device: ..., procedure: ... } to the traffic entry",
  });
  const { header } = table;
  for (const [column, name] of named.filter(([column]) => !(column in table.columns))) {
    const fix = header ? suggest(name, header.cells) : "the file has no header";
    throw new InputError(`${displayPath(file)}: no column ${show(name)} for the ${column}; ${fix}`);
  }
  const { time, date, device, procedure } = header ? table.columns : columnsByContent(file, table);
  const clock = table.first.cells[time ?? -1] ?? "";
  const hasOwnDate = time !== undefined && date !== undefined && /^\d\d?:/.test(clock);

  return {
    delimiter: table.delimiter,
    unit: unitOf(header?.cells[time ?? -1] ?? ""),
    warnings: unusedColumns(file, table),
    *rows() {
      for (const { line, cells } of table.rows()) {
        const text = cells[time ?? date ?? 0] ?? "";
        yield {
          line,
          text: hasOwnDate ? `${cells[date] ?? ""} ${text}` : text,
          device: device === undefined ? "" : (cells[device] ?? ""),
          procedure: procedure === undefined ? "" : (cells[procedure] ?? ""),
        };
      }
    },
  };
}
