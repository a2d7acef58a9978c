import { readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../../kernel/input-error.js";
import { writeAtomically } from "../run-folder.js";
import { type Summary, SUMMARY_VERSION, summarySchema } from "../summary.js";
import { type Column, own } from "./run-page/column.js";
import { runPage } from "./run-page/run-page.js";
import { type VariantView, variantViewSchema } from "./view/schema.js";
import { writePage } from "./write-page.js";

const CHARTS_FILE = "charts.json";
const CHARTS_VERSION = 1;
const FILE_MB_MAX = 100;
const REMEDY = "Run the scenario again: the folder's scenario.yaml holds it.";

const chartsSchema = z.object({
  version: z.literal(CHARTS_VERSION),
  variants: z.array(variantViewSchema),
});

function columnsOf(run: Summary, views: readonly VariantView[]): Column[] {
  return views.flatMap((view) => {
    const result = own(run.variants, view.name);
    return result === undefined ? [] : [{ label: view.name, run, view, result }];
  });
}

/** Writes `report.html`, and the curves from which `readStoredRun` can draw it again. */
export async function writeRunReport(
  folder: string,
  summary: Summary,
  views: readonly VariantView[],
): Promise<void> {
  const charts: z.infer<typeof chartsSchema> = { version: CHARTS_VERSION, variants: [...views] };
  await writeAtomically(join(folder, CHARTS_FILE), JSON.stringify(charts));
  await writePage(join(folder, "report.html"), runPage(columnsOf(summary, views), [summary]));
}

async function readJson(file: string): Promise<unknown> {
  try {
    if ((await stat(file)).size > FILE_MB_MAX * 1e6) throw new Error(`over ${FILE_MB_MAX} MB`);
    return JSON.parse((await readFile(file, "utf8")).replace(/^\uFEFF/, ""));
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === "ENOENT") {
      throw new InputError(`${file} is missing. ${REMEDY}`, { cause });
    }
    const problem = cause instanceof SyntaxError ? "is damaged" : "cannot be read";
    throw new InputError(`${file} ${problem}: ${(cause as Error).message}. ${REMEDY}`, { cause });
  }
}

async function readChecked<Value>(
  file: string,
  schema: z.ZodType<Value>,
  version: number,
): Promise<Value> {
  const json = await readJson(file);
  const { data, error } = schema.safeParse(json);
  if (error === undefined) return data;
  const written = z.object({ version: z.number() }).safeParse(json).data?.version ?? version;
  if (written > version) {
    throw new InputError(
      `${file} has format version ${written}, and this stormbed reads ${version}. Upgrade stormbed.`,
    );
  }
  const { path = [], message = "" } = error.issues[0] ?? {};
  throw new InputError(
    `${file} is damaged at ${path.join(".") || "its top"}: ${message}. ${REMEDY}`,
  );
}

async function requireRunFolder(folder: string): Promise<void> {
  const find = (...path: string[]) => stat(join(folder, ...path)).catch(() => undefined);
  const fix = "Name the folder that `stormbed run` wrote, such as one under runs/.";
  const found = await find();
  if (found === undefined) throw new InputError(`${folder} does not exist. ${fix}`);
  if (!found.isDirectory()) throw new InputError(`${folder} is a file. ${fix}`);
  if (await find("summary.json")) return;
  if (await find("report.html")) {
    throw new InputError(`${folder} holds a report but no run's summary.json. ${fix}`);
  }
  if (await find("scenario.yaml")) {
    throw new InputError(`${folder} has no summary.json: its run broke or has not ended yet.`);
  }
  throw new InputError(`${folder} is not a run: it has no summary.json. ${fix}`);
}

/** A column for each variant of the run that is stored in `folder`. */
export async function readStoredRun(folder: string): Promise<Column[]> {
  await requireRunFolder(folder);
  const summary = await readChecked(join(folder, "summary.json"), summarySchema, SUMMARY_VERSION);
  const { variants } = await readChecked(join(folder, CHARTS_FILE), chartsSchema, CHARTS_VERSION);
  const columns = columnsOf(summary, variants);
  if (
    columns.length !== variants.length ||
    columns.length !== Object.keys(summary.variants).length
  ) {
    throw new InputError(
      `${folder} is damaged: summary.json and ${CHARTS_FILE} have different variants. ${REMEDY}`,
    );
  }
  if (columns.length === 0) {
    throw new InputError(`${folder} holds no result: its run stopped before any variant ended.`);
  }
  return columns;
}
