import { InputError } from "../../kernel/input-error.js";
import type { Procedure } from "../../nodes/settings.js";
import { limits } from "../limits.js";
import { show, suggest } from "../source/suggest.js";
import { procedureOf, proceduresInInfo } from "./procedure-names.js";
import { lineError, type Row } from "./rows.js";
import { foldHeading, openTable, unusedColumns, type Table } from "./table.js";
import { displayPath } from "./text-file.js";
import { DURATION, NUMBER, parseTime } from "./time-column.js";
import type { TimeCell, TimeUnit, TimeValue } from "./time-column.js";

type Column = "time" | "date" | "device" | "procedure" | "count" | "info";

/** The headings that a scenario names, in place of the usual ones. */
export type ColumnNames = Partial<Record<Exclude<Column, "date" | "info">, string>>;

export interface TableOptions {
  readonly columns: ColumnNames;
  /** For rows that name none. */
  readonly procedure: Procedure | undefined;
  /** How long each row of counts lasts. */
  readonly intervalMs?: number | undefined;
}

export interface TraceRow extends TimeCell {
  readonly device: string;
  readonly procedure: string;
  readonly count: string | undefined;
}

export interface TraceTable {
  readonly delimiter: string | undefined;
  /** What the time column's heading says. */
  readonly unit: TimeUnit | undefined;
  readonly hasCounts: boolean;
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

const WIRESHARK_TIMES = words("frametimeepoch frametimerelative frametimeutc frametime wscoltime");
const WIRESHARK_COLUMNS = words("no source destination protocol length");
const LOOSE_PROCEDURE_WORDS = words("event eventtype action");
const SPELLINGS = (["point", "comma"] as const).flatMap((decimal) =>
  (["dmy", "mdy"] as const).map((dateOrder) => ({ decimal, dateOrder })),
);
const UNIX_SECONDS_MIN = 1e8;
const HEAD_ROWS = 100;

const HEADINGS: Readonly<Record<Column, readonly string[]>> = {
  time: [
    ...TIME_WORDS.flatMap((word) => [word, `${word}utc`]),
    ...UNIT_WORDS.flatMap(([, names]) =>
      names.flatMap((name) => [name, ...TIME_WORDS.map((word) => word + name)]),
    ),
    ...WIRESHARK_TIMES,
    ...words("starttime begintime periodstart"),
  ],
  date: ["date", "day"],
  device: words("device imsi deviceid ue ueid subscriber supi e212imsi"),
  procedure: ["procedure", "do", ...LOOSE_PROCEDURE_WORDS],
  count: words("count counts requests attempts"),
  info: ["info", "wscolinfo"],
};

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

type Columns = Table<Column>["columns"];

/** With no header: the time, and then a device, a procedure or both. */
function columnsByContent(file: string, { first, delimiter }: Table<Column>): Columns {
  const { line, cells } = first;
  if (delimiter === "," && cells.length === 2 && cells.every((cell) => /^\d+$/.test(cell))) {
    const fix = 'add the header "time,device", "time,count" or "time"';
    throw lineError(file, line, `${show(cells.join())} may be one number or two; ${fix}`);
  }
  if (cells.findLastIndex(Boolean) > 2) {
    throw lineError(file, line, "the columns cannot be told apart; add a header that names them");
  }
  return procedureOf(cells[1] ?? "") === undefined
    ? { time: 0, device: 1, procedure: 2 }
    : { time: 0, procedure: 1, device: 2 };
}

function isAnyTime(text: string): TimeValue | undefined {
  return SPELLINGS.map((spelling) => parseTime(text, spelling)).find((time) => time !== undefined);
}

function headOf(table: Table<Column>): Row[] {
  const head: Row[] = [];
  for (const row of table.rows()) if (head.push(row) === HEAD_ROWS) break;
  return head;
}

/** With no header, small numbers may be devices or counts. Evenly spaced rows suggest counts. */
function doubtOfNumbers(file: string, table: Table<Column>, { device = 0 }: Columns): string[] {
  const head = headOf(table);
  if (!head.every(({ cells }) => /^\d{1,9}$/.test(cells[device] ?? ""))) return [];
  const timesMs = head.map(({ cells }) => isAnyTime(cells[0] ?? "")?.value ?? NaN);
  const gapsMs = new Set(timesMs.slice(1).map((ms, at) => ms - (timesMs[at] ?? 0)));
  const { line, cells } = table.first;
  const doubt = `${show(cells[device])} may be a device's number or a count of requests`;
  const fix = 'add a header, such as "time,device" or "time,count"';
  const isTimestamp = isAnyTime(cells[0] ?? "")?.kind !== NUMBER;
  if (isTimestamp && head.length > 2 && gapsMs.size === 1)
    throw lineError(file, line, `${doubt}; ${fix}`);
  return [lineError(file, line, `${doubt}, and is read as the first; ${fix}`).message];
}

/** A column such as `event` may be about something else, which shows if it names no procedure. */
function isUnrelated(table: Table<Column>, { columns, procedure }: TableOptions): boolean {
  const at = table.columns.procedure ?? -1;
  const isLoose = LOOSE_PROCEDURE_WORDS.includes(foldHeading(table.header?.cells[at] ?? ""));
  if (!isLoose || columns.procedure !== undefined || procedure === undefined) return false;
  for (const { cells } of table.rows()) if (procedureOf(cells[at] ?? "")) return false;
  return true;
}

/** Whether the times need the date beside them. If not, the date must add nothing to them. */
function needsDate(file: string, table: Table<Column>, { time, date }: Columns): boolean {
  if (time === undefined || date === undefined) return false;
  const { line, cells } = table.first;
  const clock = cells[time] ?? "";
  if (/^\d\d?:|^\d{6}(\.\d+)?$/.test(clock)) return true;
  const { kind, value = 0 } = isAnyTime(clock) ?? {};
  if (kind !== DURATION && (kind !== NUMBER || value >= UNIX_SECONDS_MIN)) return false;
  for (const row of table.rows()) {
    if (row.cells[date] === cells[date]) continue;
    const doubt = `the date differs from line ${line}, but the times may or may not count from it`;
    throw lineError(file, row.line, `${doubt}; write times of day, or remove the date column`);
  }
  return false;
}

function joined(date: string, clock: string): string {
  const day = date.replace(/^((?:19|20)\d\d)(\d\d)(\d\d)$/, "$1-$2-$3");
  return `${day} ${clock.replace(/^(\d\d?)(\d\d)(\d\d)(?=\.|$)/, "$1:$2:$3")}`;
}

function openNamedTable(file: string, names: ColumnNames): Table<Column> {
  const named = Object.entries(names) as [keyof ColumnNames, string][];
  const table = openTable<Column>(file, {
    bytesMax: limits.traceBytes,
    headings: {
      ...HEADINGS,
      ...Object.fromEntries(named.map(([column, name]) => [column, [foldHeading(name)]])),
    },
    keyColumns: ["time", "date"],
    isData: ([text = ""]) => isAnyTime(text) !== undefined,
    expected:
      "a trace has a column headed time, and may have device, procedure and count; for other headings, add columns: { time: ..., device: ..., procedure: ..., count: ... } to the traffic entry",
  });
  for (const [column, name] of named.filter(([column]) => !(column in table.columns))) {
    const fix = table.header ? suggest(name, table.header.cells) : "the file has no header";
    throw new InputError(`${displayPath(file)}: no column ${show(name)} for the ${column}; ${fix}`);
  }
  return table;
}

/** Wireshark's export has a row for each packet, and only some packets open a procedure. */
function isFromWireshark(table: Table<Column>): boolean {
  const { header, columns } = table;
  const headings = header?.cells.map(foldHeading) ?? [];
  if (columns.info === undefined || columns.procedure !== undefined) return false;
  const has = (heading: string): boolean => headings.includes(heading);
  if (has("wscolinfo") || ["source", "destination", "protocol"].every(has)) return true;
  for (const { cells } of table.rows()) {
    if (/InitialUEMessage/i.test(cells[columns.info] ?? "")) return true;
  }
  return false;
}

export function openTraceTable(file: string, options: TableOptions): TraceTable {
  const table = openNamedTable(file, options.columns);
  const { header } = table;
  const columns = header ? { ...table.columns } : columnsByContent(file, table);
  if (isUnrelated(table, options)) delete columns.procedure;
  // Beside a device, such a heading may as well tell how often that one request was tried.
  const wantsCounts = options.columns.count !== undefined || options.intervalMs !== undefined;
  if (columns.device !== undefined && !wantsCounts) delete columns.count;
  if (!isFromWireshark({ ...table, columns })) delete columns.info;
  if (columns.time !== undefined && !needsDate(file, table, columns)) delete columns.date;
  const { time, date, device, procedure, count, info } = columns;

  function* rows(): Generator<TraceRow, void> {
    for (const { line, cells } of table.rows()) {
      const cell = (at = -1): string => cells[at] ?? "";
      const isSplit = time !== undefined && date !== undefined;
      const row = {
        line,
        text: isSplit ? joined(cell(date), cell(time)) : cell(time ?? date),
        device: cell(device),
        procedure: cell(procedure),
        count: count === undefined ? undefined : cell(count),
      };
      if (info === undefined) yield row;
      else for (const name of proceduresInInfo(cell(info))) yield { ...row, procedure: name };
    }
  }
  if (rows().next().done) {
    const fix = "export S1AP packets with their Info column, or name the capture itself";
    throw lineError(file, header?.line ?? 1, `no packet is an InitialUEMessage; ${fix}`);
  }
  return {
    delimiter: table.delimiter,
    unit: unitOf(header?.cells[time ?? -1] ?? ""),
    hasCounts: count !== undefined,
    warnings: header
      ? unusedColumns(file, { ...table, columns }, info === undefined ? [] : WIRESHARK_COLUMNS)
      : doubtOfNumbers(file, table, columns),
    rows,
  };
}
