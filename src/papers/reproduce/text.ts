import { wrap, type Colours } from "../../results/terminal/style.js";
import { paint, toTerminal } from "../../studies/text-table.js";
import { countsTable } from "./counts.js";
import type { Reproduction } from "./result.js";
import { overallVerdict, paperTable } from "./table.js";

export function reproductionText(reproduction: Reproduction, colours: Colours): string[] {
  const papers = Object.entries(reproduction.papers).flatMap(([name, paper]) => {
    const { table, notes } = paperTable(paper, reproduction.quick);
    const scale = paper.scale === "full" ? " (full scale)" : "";
    return [
      colours.bold(wrap(`${name}${scale}: ${paper.citation}`, "  ")),
      ...(table.rows.length > 0 ? [toTerminal(table, colours)] : []),
      notes.map((note) => wrap(note, "    ")).join("\n"),
    ];
  });
  const { text, tone, details = [] } = overallVerdict(reproduction);
  return [
    ...papers,
    toTerminal(countsTable(reproduction.counts), colours),
    paint([`${text.replaceAll(". ", ".\n")}.`, ...details].join("\n  "), tone, colours),
  ];
}
