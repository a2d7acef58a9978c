import { CsvError, parse } from "csv-parse/sync";
import { InputError } from "../../kernel/input-error.js";
import { limits } from "../limits.js";
import { displayPath, textChunks } from "./text-file.js";

const ERRORS_MAX = 10;

export interface Line {
  /** From 1. */
  readonly number: number;
  readonly text: string;
}

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

export function lineError(file: string, line: number, message: string): InputError {
  return new InputError(`${displayPath(file)}:${line}: ${message}`);
}

/** Gathers the first few errors of a file, so that they can be mended together. */
export class RowErrors {
  private readonly messages: string[] = [];

  constructor(private readonly file: string) {}

  add(line: number, message: string): void {
    this.messages.push(lineError(this.file, line, message).message);
    if (this.messages.length >= ERRORS_MAX) this.throwIfAny();
  }

  throwIfAny(): void {
    if (this.messages.length > 0) throw new InputError(this.messages.join("\n"));
  }
}

/** Only digits and keywords matter in these files, so any legacy code page reads well enough. */
export function* linesOf(file: string, bytesMax: number): Generator<Line, void> {
  let [number, rest] = [0, ""];
  for (const chunk of textChunks(file, bytesMax, "latin1")) {
    // A CR at the very end may be half of a CRLF, and waits for the next chunk.
    const texts = (rest + chunk).split(/\r*\n|\r(?!\r*$)/);
    rest = texts.pop() ?? "";
    for (const text of texts) yield { number: ++number, text };
    if (rest.length > limits.rowLength) {
      const limit = `the limit of ${limits.rowLength} characters`;
      throw lineError(file, number + 1, `the line is longer than ${limit}; is this a CSV file?`);
    }
  }
  yield { number: number + 1, text: rest };
}

/** Also takes off `="001"` and `'001`, with which people keep a spreadsheet from dropping zeros. */
function clean(cell: string): string {
  const text = cell.trim();
  return /^[='"]/.test(text) ? text.replace(/^=?"(.*)"$|^'(.*?)'?$/s, "$1$2") : text;
}

/** Gives nothing while a quote is open. A table of one column has no `delimiter`. */
export function splitCells(text: string, delimiter: string | undefined): string[] | undefined {
  if (delimiter === " ") return text.trim().split(/ +/).map(clean);
  if (!text.includes('"')) return delimiter ? text.split(delimiter).map(clean) : [clean(text)];
  const padding = delimiter === "\t" ? / +(?=")/g : /[ \t]+(?=")/g;
  try {
    const options = { delimiter: delimiter ?? "\0", relax_quotes: true, record_delimiter: "\0\0" };
    return (parse(text.replace(padding, ""), options)[0] ?? []).map(clean);
  } catch (error) {
    if (error instanceof CsvError) return undefined;
    throw error;
  }
}

export const isComment = (text: string): boolean => /^\s*"?#(?![A-Z/]+[!?A0])/.test(text);

/** The rows after the line `afterLine`, less comments and rows with nothing in them. */
export function* rowsOf(
  file: string,
  bytesMax: number,
  delimiter: string | undefined,
  afterLine: number,
): Generator<Row, void> {
  let open: Line | undefined;
  for (const next of linesOf(file, bytesMax)) {
    if (next.number <= afterLine || (open === undefined && isComment(next.text))) continue;
    const line = open ? { number: open.number, text: `${open.text}\n${next.text}` } : next;
    const cells = open && !next.text.includes('"') ? undefined : splitCells(line.text, delimiter);
    open = cells === undefined ? line : undefined;
    if (open !== undefined && open.text.length > limits.rowLength) break;
    if (cells?.some((cell) => cell !== "" && cell !== "\x1A")) yield { line: line.number, cells };
  }
  if (open !== undefined) throw lineError(file, open.number, "a quote is never closed; close it");
}
