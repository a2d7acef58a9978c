import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../kernel/input-error.js";
import { toCsv, type CsvCell } from "../results/csv.js";
import type { Page } from "../results/report/page.js";
import { writePage } from "../results/report/write-page.js";
import { createRunFolder, writeAtomically } from "../results/run-folder.js";

/** What studies write and runs do not. */
const STUDY_ENTRIES = [
  ...["sweep.json", "sweep.csv", "runs.csv", "journal.jsonl", "capacity.json", "capacity.csv"],
  ...["reproduction.json", "rows.csv", "rows.md", "curves.csv", "scenarios", "calibration.json"],
];

/** Claims `out`, or a new folder under `runs/`. */
export async function createStudyFolder(name: string, out?: string): Promise<string> {
  const taken = out && STUDY_ENTRIES.find((entry) => existsSync(join(out, entry)));
  if (taken)
    throw new InputError(`${out} already holds ${taken}. Give --out a new or empty folder.`);
  return createRunFolder(name, out);
}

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
