import { toMarkdown } from "../../studies/text-table.js";
import { countsTable } from "./counts.js";
import type { PaperResult } from "./result.js";
import { paperTable } from "./table.js";

export function paperMarkdown(paper: PaperResult, quick: boolean): string {
  const { table, notes } = paperTable(paper, quick);
  const tables = [countsTable(paper.counts), table].map(toMarkdown);
  return [...tables, ...notes.map((note) => `${note}\n`)].join("\n");
}
