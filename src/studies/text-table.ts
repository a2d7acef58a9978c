import { formatNumber } from "../results/report/browser/numbers.js";
import type { Cell, Table, Tone } from "../results/report/page.js";
import { COLUMNS_MAX, wrap, type Colours } from "../results/terminal/style.js";

const GAP = "  ";
/** Wrapping makes no column narrower than this; a table of many may then be too wide. */
const WRAPPED_WIDTH_MIN = 18;

function textOf(cell: Cell): string {
  const { value, plusMinus, note }: Extract<Cell, object> =
    typeof cell === "object" && cell !== null ? cell : { value: cell };
  if (typeof value === "string") return value;
  const spread = plusMinus ? ` ± ${formatNumber(Number(plusMinus.toPrecision(2)))}` : "";
  return formatNumber(value) + spread + (note === undefined ? "" : ` (${note})`);
}

export function toMarkdown({ columns, rows }: Table): string {
  const escape = (cell: Cell): string => textOf(cell).replace(/[\\|*_<`[]/g, "\\$&");
  const line = (cells: readonly string[]): string =>
    `| ${columns.map((_, at) => cells[at] ?? "").join(" | ")} |\n`;
  const body = rows.map((row) =>
    line(row.map((cell) => (row.length === 1 ? `**${escape(cell)}**` : escape(cell)))),
  );
  return [line(columns.map(escape)), line(columns.map(() => "---")), ...body].join("");
}

export function paint(text: string, tone: Tone | undefined, colours: Colours): string {
  const brushes = { good: colours.green, bad: colours.red, warning: colours.yellow };
  return tone === undefined || tone === "neutral" ? text : brushes[tone](text);
}

/** A path of a figure goes over two lines, as `groups.phones.` and `latencyMs.p99`. */
function headingLines(heading: string): string[] {
  const steps = heading.split(/(?<=\w\.)/);
  const half = Math.floor(steps.length / 2);
  return steps.length > 2 ? [steps.slice(0, half).join(""), steps.slice(half).join("")] : [heading];
}

/** Long text wraps in its column, so that the table fits a terminal. */
export function toTerminal({ columns, rows }: Table, colours: Colours): string {
  const isSubheading = (row: readonly Cell[]): boolean => row.length === 1;
  const body = rows.filter((row) => !isSubheading(row));
  const indent = body.length < rows.length ? GAP : "";
  const headings = columns.map(headingLines);
  const widthOf = (at: number, limit: number): number => {
    const lines = body.flatMap((row) => wrap(textOf(row[at] ?? ""), "", limit).split("\n"));
    return Math.max(...[...(headings[at] ?? []), ...lines].map((line) => line.length));
  };
  let limit = COLUMNS_MAX;
  const total = (): number =>
    columns.reduce(
      (sum, _, at) => sum + widthOf(at, limit) + GAP.length,
      indent.length - GAP.length,
    );
  while (limit > WRAPPED_WIDTH_MIN && total() > COLUMNS_MAX) limit -= 2;
  const widths = columns.map((_, at) => widthOf(at, limit));

  const layOut = (cells: string[][], style: (text: string, at: number) => string): string[] =>
    Array.from({ length: Math.max(...cells.map((lines) => lines.length)) }, (_, line) => {
      const parts = cells.map((lines, at) => {
        const text = lines[line] ?? "";
        return (text && style(text, at)) + " ".repeat((widths[at] ?? 0) - text.length);
      });
      return (indent + parts.join(GAP)).trimEnd();
    });
  const lines = rows.flatMap((row) => {
    if (isSubheading(row)) return [colours.bold(textOf(row[0] ?? ""))];
    const tones = row.map((cell) => (typeof cell === "object" ? cell?.tone : undefined));
    const cells = row.map((cell) => wrap(textOf(cell), "", limit).split("\n"));
    return layOut(cells, (text, at) => paint(text, tones[at], colours));
  });
  return [...layOut(headings, (text) => colours.dim(text)), ...lines].join("\n");
}
