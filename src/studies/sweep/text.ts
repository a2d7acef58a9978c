import type { Colours } from "../../results/terminal/style.js";
import { paint, toTerminal } from "../text-table.js";
import { sweepTable, sweepVerdict } from "./page.js";
import type { Sweep } from "./result.js";

/** What fits a terminal beside one varied key. */
const FIGURES_MAX = 4;

export function sweepText(sweep: Sweep, colours: Colours, folder: string): string[] {
  const table = sweepTable(sweep, Math.max(2, FIGURES_MAX + 1 - sweep.vary.length));
  const { text, tone } = sweepVerdict(sweep);
  const resume = sweep.interrupted ? ` To resume, repeat the command with --out ${folder}` : "";
  const hasRuns = table.rows.some((row) => row.length > 1);
  return [
    ...(hasRuns
      ? [toTerminal(table, colours), `${table.note ?? ""} sweep.csv has every figure.`]
      : []),
    paint(`${text}.`, tone, colours) + resume,
  ];
}
