import { existsSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import type { Command } from "commander";
import { InputError } from "../kernel/input-error.js";
import { repeated } from "./options.js";

const REPORT_FILE = "report.html";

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
    const { createRunFolder } = await import("../results/run-folder.js");
    return join(await createRunFolder("comparison", out), REPORT_FILE);
  }
  if (basename(out) === REPORT_FILE && existsSync(join(dirname(out), "summary.json"))) {
    throw new InputError(`${out} is a run's own report. Give --out another file.`);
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
