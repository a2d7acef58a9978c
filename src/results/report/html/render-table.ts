import { formatNumber } from "../browser/numbers.js";
import type { Cell, Table } from "../page.js";
import { type Markup, markup } from "./markup.js";

const STARTS_AS_FIGURE = /^[-–+−±<>≤≥]? ?(\d|$)/;
const FIGURE_LENGTH_MAX = 24;

function partsOf(cell: Cell): Extract<Cell, object> {
  return typeof cell === "object" && cell !== null ? cell : { value: cell };
}

function isFigure(cell: Cell): boolean {
  const { value } = partsOf(cell);
  return typeof value !== "string" || STARTS_AS_FIGURE.test(value);
}

function isShort(cell: Cell): boolean {
  const { value } = partsOf(cell);
  return typeof value !== "string" || value.length <= FIGURE_LENGTH_MAX;
}

function renderCell(cell: Cell): Markup {
  const { value, plusMinus, tone, note } = partsOf(cell);
  const text = typeof value === "string" ? value : formatNumber(value);
  const shown = tone === undefined ? text : markup`<span class="toned ${tone}">${text}</span>`;
  const interval =
    typeof plusMinus === "number" && ` ± ${formatNumber(Number(plusMinus.toPrecision(2)))}`;
  return markup`${shown}${interval}${note !== undefined && markup`<small>${note}</small>`}`;
}

export function renderTable({ title, columns, rows, note }: Table): Markup {
  // A column of mostly figures is set flush right.
  const classes = columns.map((_, at) => {
    const cells = rows.flatMap((row) => row.slice(at, at + 1));
    const isMostlyFigures = cells.filter(isFigure).length * 2 > cells.length;
    return at > 0 && isMostlyFigures && cells.every(isShort) ? "figure" : "words";
  });
  const header = columns.map(
    (column, at) => markup`<th scope="col" class="${classes[at]}">${column}</th>`,
  );
  const body = rows.map(([name = "", ...cells]) =>
    cells.length === 0 && columns.length > 1
      ? markup`<tr class="subheading"><th colspan="${columns.length}">${renderCell(name)}</th></tr>`
      : markup`<tr><th scope="row">${renderCell(name)}</th>${cells.map(
          (cell, at) => markup`<td class="${classes[at + 1]}">${renderCell(cell)}</td>`,
        )}</tr>`,
  );
  return markup`<div class="table">${title !== undefined && markup`<h3>${title}</h3>`}
    <div class="scroll"><table><thead><tr>${header}</tr></thead><tbody>${body}</tbody></table></div>
    ${note !== undefined && markup`<p class="note">${note}</p>`}</div>`;
}
