import { InputError } from "../../kernel/input-error.js";
import { show } from "../source/suggest.js";
import { isComment, lineError, linesOf, rowsOf, splitCells, type Line, type Row } from "./rows.js";
import { displayPath } from "./text-file.js";

/** The header, or else the first row, is among this many lines that are not empty. */
const HEAD_LINES = 200;
/** A subscriber's key, which no message may repeat. */
const KEY = /[\da-f]{20,}/gi;
const DELIMITERS = ["\t", ";", "|", ","];

export interface TableFormat<Column extends string> {
  readonly bytesMax: number;
  /** The headings of each column, folded by `foldHeading`, the best first. */
  readonly headings: Readonly<Record<Column, readonly string[]>>;
  /** A header has at least one of these. */
  readonly keyColumns: readonly Column[];
  /** Whether spaces may divide the columns, where no value has one. */
  readonly splitsAtSpaces?: boolean;
  /** Tells a row of data from a title. */
  isData(cells: readonly string[]): boolean;
  /** What the file should look like, as the fix for one that does not. */
  readonly expected: string;
}

export interface Table<Column extends string> {
  readonly delimiter: string | undefined;
  /** The header, if the file has one. */
  readonly header: Row | undefined;
  readonly first: Row;
  /** Where the header has each column. */
  readonly columns: Partial<Record<Column, number>>;
  /** Reads the file anew on each call. */
  rows(): Generator<Row, void>;
}

/** `Time (ms)` and `time_ms` both give `timems`. */
export function foldHeading(text: string): string {
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

function columnsOf<Column extends string>(
  cells: readonly string[],
  { headings }: TableFormat<Column>,
): Partial<Record<Column, number>> {
  const folded = cells.map(foldHeading);
  const columns: Partial<Record<Column, number>> = {};
  for (const column of Object.keys(headings) as Column[]) {
    const heading = headings[column].find((one) => folded.includes(one));
    if (heading !== undefined) columns[column] = folded.indexOf(heading);
  }
  return columns;
}

function headOf(file: string, bytesMax: number): Line[] {
  const head: Line[] = [];
  for (const line of linesOf(file, bytesMax)) {
    if (line.text.trim() !== "" && head.push(line) >= HEAD_LINES) break;
  }
  return head;
}

/** A line's cells, even where a quoted one goes on in the next line. */
function cellsOf(text: string, delimiter: string | undefined): string[] {
  return splitCells(text, delimiter) ?? splitCells(`${text}"`, delimiter) ?? [];
}

/** Each way to split a line, that with the most cells first. */
function readingsOf(
  text: string,
  delimiters: readonly string[],
): { cells: string[]; delimiter: string | undefined }[] {
  return [undefined, ...delimiters]
    .map((delimiter) => ({ cells: cellsOf(text, delimiter), delimiter }))
    .filter(({ cells, delimiter }) => delimiter === undefined || cells.length > 1)
    .sort((a, b) => b.cells.length - a.cells.length);
}

/** Of the lines that could be the header, the one with the most known headings. */
function findHeader<Column extends string>(head: readonly Line[], format: TableFormat<Column>) {
  const lastRow = head.findLast(({ text }) => !isComment(text))?.text ?? "";
  const isSpaced =
    format.splitsAtSpaces === true &&
    cellsOf(lastRow, " ").length > 1 &&
    !DELIMITERS.some((delimiter) => lastRow.includes(delimiter));
  const candidates = head.flatMap(({ number, text }) =>
    readingsOf(text, isSpaced ? [" "] : DELIMITERS).flatMap(({ cells, delimiter }) => {
      const columns = columnsOf(cells, format);
      const isHeader =
        format.keyColumns.some((column) => column in columns) &&
        !cells.some((cell) => /^\d[\d\s:.,/T-]*Z?$/.test(cell)) &&
        (!isComment(text) || splitCells(lastRow, delimiter)?.length === cells.length);
      return isHeader ? [{ line: number, cells, delimiter, columns }] : [];
    }),
  );
  const score = ({ columns }: { columns: object }): number => Object.keys(columns).length;
  return candidates.sort((a, b) => score(b) - score(a))[0];
}

function findFirstRow(head: readonly Line[], format: TableFormat<string>) {
  for (const { number, text } of head.filter((line) => !isComment(line.text))) {
    for (const delimiter of [...DELIMITERS, undefined]) {
      const cells = cellsOf(text, delimiter);
      const isSplit = delimiter === undefined || cells.length > 1;
      if (isSplit && format.isData(cells)) return { line: number, cells, delimiter };
    }
  }
  return undefined;
}

const widthOf = (cells: readonly string[]): number => cells.findLastIndex(Boolean) + 1;

/** Finds the delimiter and the header of a CSV file, past any title rows and comments. */
export function openTable<Column extends string>(
  file: string,
  format: TableFormat<Column>,
): Table<Column> {
  const head = headOf(file, format.bytesMax);
  const header = findHeader(head, format);
  const start = header ?? findFirstRow(head, format);
  const unknown = (line: Line): InputError =>
    lineError(
      file,
      line.number,
      `cannot read ${show(line.text.replace(KEY, "..."))}; ${format.expected}`,
    );
  const written = head.filter(({ text }) => !isComment(text) && !/^"?sep=/i.test(text));
  if (start === undefined && written[0] !== undefined) throw unknown(written[0]);

  // What stands above is passed over as a title, unless it may be data or an unknown header.
  for (const line of written.filter(({ number }) => number < (start?.line ?? 0))) {
    const cells = cellsOf(line.text, start?.delimiter);
    const isAsWide = widthOf(cells) >= widthOf(start?.cells ?? []);
    if (!isAsWide && (header !== undefined || !/^[-\d][\d.,:\s/T-]*([,;\t|]|$)/.test(line.text)))
      continue;
    if (header === undefined && (widthOf(cells) > 1 || /^[-\d]/.test(line.text))) {
      throw unknown(line);
    }
    if (header !== undefined && format.isData(cells)) {
      throw lineError(file, header.line, "the header comes after rows of data; move it to the top");
    }
  }

  const heading = header?.cells.map(foldHeading) ?? [];
  for (const index of Object.values<number | undefined>(header?.columns ?? {})) {
    if (header === undefined || heading.lastIndexOf(heading[index ?? 0] ?? "") === index) continue;
    const name = show(header.cells[index ?? 0]);
    throw lineError(file, header.line, `two columns are headed ${name}; rename one`);
  }

  function* rows(): Generator<Row, void> {
    if (start === undefined) return;
    const afterLine = header?.line ?? start.line - 1;
    for (const row of rowsOf(file, format.bytesMax, start.delimiter, afterLine)) {
      if (header !== undefined && widthOf(row.cells) > header.cells.length) {
        const fix = `quote any value that holds ${show(start.delimiter)}, or add a heading`;
        throw lineError(file, row.line, `the row has more cells than the header; ${fix}`);
      }
      // Files that were joined end to end repeat their header.
      if (!header?.cells.every((cell, index) => cell === row.cells[index])) yield row;
    }
  }
  const first = rows().next().value;
  if (!first) throw new InputError(`${displayPath(file)}: has no rows; ${format.expected}`);
  return { delimiter: start?.delimiter, header, first, columns: header?.columns ?? {}, rows };
}

/** A warning that names the columns that are not read, so that a misspelt heading is seen. */
export function unusedColumns(
  file: string,
  { header, columns }: Table<string>,
  harmless: readonly string[] = [],
): string[] {
  const used = Object.values(columns);
  const unused = (header?.cells ?? []).filter(
    (cell, index) =>
      cell !== "" &&
      !used.includes(index) &&
      !harmless.some((ending) => foldHeading(cell).endsWith(ending)),
  );
  if (header === undefined || unused.length === 0) return [];
  const names = unused.slice(0, 10).map(show).join(", ");
  return [lineError(file, header.line, `these columns are not used: ${names}`).message];
}
