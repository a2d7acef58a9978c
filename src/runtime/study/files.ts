import { join } from "node:path";
import { toCsv, type CsvCell } from "../../results/csv.js";
import type { Page } from "../../results/report/page.js";
import { writePage } from "../../results/report/write-page.js";
import { writeAtomically } from "../../results/run-folder.js";

export function toJson(result: object): string {
  return `${JSON.stringify(result, null, 2)}\n`;
}

export interface StudyFiles {
  /** By file name, as are the CSV files. */
  readonly text: Readonly<Record<string, string>>;
  readonly csv: Readonly<Record<string, readonly (readonly CsvCell[])[]>>;
  readonly report: Page;
}

export async function writeStudy(folder: string, { text, csv, report }: StudyFiles): Promise<void> {
  for (const [name, content] of Object.entries(text)) {
    await writeAtomically(join(folder, name), content);
  }
  for (const [name, rows] of Object.entries(csv)) {
    await writeAtomically(join(folder, name), toCsv(rows));
  }
  await writePage(join(folder, "report.html"), report);
}
