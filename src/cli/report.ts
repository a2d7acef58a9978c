import { existsSync, realpathSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import type { Command } from "commander";
import { InputError } from "../kernel/input-error.js";
import { repeated } from "./options.js";

const REPORT_FILE = "report.html";

/** By a file that it writes, whatever writes a report of its own into a folder. */
const OWNERS = {
  "summary.json": "a run",
  "sweep.json": "a sweep",
  "journal.jsonl": "a sweep",
  "capacity.json": "a capacity search",
  "reproduction.json": "a reproduction",
};

const EXAMPLES = `
Examples:
  stormbed report runs/before runs/after
  stormbed report runs/before runs/after --variant aimd --out aimd.html`;

interface ReportFlags {
  readonly out?: string;
  readonly variant?: string[];
}

async function claimFile(out: string | undefined): Promise<string> {
  if (out === undefined || !/\.html?$/i.test(out)) {
    const { createStudyFolder } = await import("../studies/files.js");
    return join(await createStudyFolder("comparison", out), REPORT_FILE);
  }
  const target = existsSync(out) ? realpathSync(out) : out;
  const owner = Object.entries(OWNERS).find(([file]) => existsSync(join(dirname(target), file)));
  if (basename(target).toLowerCase() === REPORT_FILE && owner !== undefined) {
    throw new InputError(`${out} is ${owner[1]}'s own report. Give --out another file.`);
  }
  return resolve(out);
}

async function report(folders: readonly string[], flags: ReportFlags): Promise<void> {
  const { comparisonPage } = await import("../results/report/comparison.js");
  const { writePage } = await import("../results/report/write-page.js");
  const page = await comparisonPage(folders, flags.variant);
  const file = await claimFile(flags.out);
  try {
    await mkdir(dirname(file), { recursive: true });
    await writePage(file, page);
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === undefined) throw cause;
    throw new InputError(`cannot write ${file} (${code}). Give --out another place.`, { cause });
  }
  console.log(file);
}

export function addReportCommand(program: Command): void {
  program
    .command("report")
    .description("write one HTML report of stored runs, side by side")
    .argument("<RUN_DIR...>", "folders that `stormbed run` wrote")
    .option("--variant <NAME>", "show only this variant (repeats)", repeated)
    .option("--out <PATH>", "an .html file, or a folder (default: a new one under runs/)")
    .addHelpText("after", EXAMPLES)
    .action(report);
}
