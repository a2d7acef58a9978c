import { createHash } from "node:crypto";
import { constants, createReadStream, createWriteStream } from "node:fs";
import { copyFile, mkdir, readdir, rm, writeFile } from "node:fs/promises";
import { dirname, join, relative, resolve, sep } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { InputError } from "../kernel/input-error.js";
import { forwarderFor } from "../scenario/module-files.js";
import type { Scenario } from "../scenario/scenario.js";
import { pipeline } from "node:stream/promises";

const RUNS_FOLDER = "runs";
const SAME_SECOND_MAX = 1_000;

/** Made exclusively, so that of two runs that want one folder at once only one gets it. */
const CLAIM_FILE = ".stormbed";

/** What a run writes. An `--out` that holds any of these is refused. */
const RUN_ENTRIES = new Set([
  CLAIM_FILE,
  ...["summary.json", "timeseries.csv", "report.html", "charts.json", "junit.xml"],
  ...["scenario.yaml", "targets.json", "logs", "inputs", "captures"],
]);

const PRIVATE = { mode: 0o600 };

const FILE_NAME_BYTES_MAX = 200;

/** A name as one safe part of a path. Names that differ stay different. */
export function fileNameOf(name: string): string {
  const escaped = name.replace(/^[.-]|[^\p{L}\p{M}\p{N}_.+-]|\.$/gu, (character) =>
    Buffer.from(character).toString("hex").replace(/../g, "%$&"),
  );
  if (Buffer.byteLength(escaped) <= FILE_NAME_BYTES_MAX) return escaped || "%";
  const digest = createHash("sha256").update(name).digest("hex").slice(0, 16);
  return `${Array.from(escaped).slice(0, 40).join("")}-${digest}`;
}

/** Readers see the old file or the whole new one, never a part. */
export async function writeAtomically(file: string, data: string | Uint8Array): Promise<void> {
  await writeFileAtomic(file, typeof data === "string" ? data : Buffer.from(data));
}

function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

/** Gives what is in the way, if anything. */
async function claim(folder: string): Promise<string | undefined> {
  await mkdir(folder, { recursive: true });
  const taken = (await readdir(folder)).findLast((entry) => RUN_ENTRIES.has(entry.toLowerCase()));
  if (taken !== undefined) return taken;
  try {
    await writeFile(join(folder, CLAIM_FILE), "", { flag: "wx" });
    return undefined;
  } catch (error) {
    if (codeOf(error) === "EEXIST") return CLAIM_FILE;
    throw error;
  }
}

function localStamp(date: Date): string {
  const local = new Date(date.getTime() - date.getTimezoneOffset() * 60_000);
  return local.toISOString().slice(0, 19).replaceAll(/[-:]/g, "").replace("T", "-");
}

async function claimNew(name: string): Promise<string> {
  const stem = resolve(RUNS_FOLDER, `${localStamp(new Date())}-${fileNameOf(name)}`);
  for (let attempt = 1; attempt <= SAME_SECOND_MAX; attempt++) {
    const folder = attempt === 1 ? stem : `${stem}-${attempt}`;
    if ((await claim(folder)) === undefined) return folder;
  }
  throw new InputError(`${stem} and the names after it are taken. Give a folder with --out.`);
}

const OBSTACLES: Readonly<Record<string, string>> = {
  EEXIST: "it is a file",
  ENOTDIR: "a part of its path is a file",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  ENAMETOOLONG: "its name is too long",
};

/** Claims `out`, or a new folder under `runs/`, for one run alone. Gives its absolute path. */
export async function createRunFolder(name: string, out?: string): Promise<string> {
  if (out === "") throw new InputError("--out is empty. Give it a folder's name.");
  try {
    if (out === undefined) return await claimNew(name);
    const taken = await claim(resolve(out));
    if (taken === undefined) return resolve(out);
    const what = taken === CLAIM_FILE || taken === "summary.json" ? "a run" : taken;
    throw new InputError(
      `${out} already holds ${what}, which would be overwritten. Give --out a new or empty folder.`,
    );
  } catch (error) {
    const code = codeOf(error);
    if (code === undefined) throw error;
    throw new InputError(
      `cannot write to the folder ${out ?? resolve(RUNS_FOLDER)}: ${OBSTACLES[code] ?? code}. ` +
        "Give another folder with --out.",
      { cause: error },
    );
  }
}

/** Takes back all that a run has written, none of which was there when the folder was claimed. */
export async function releaseRunFolder(folder: string): Promise<void> {
  for (const entry of RUN_ENTRIES) await rm(join(folder, entry), { recursive: true, force: true });
}

export function sharedFolderOf(files: readonly string[]): string {
  let folder = dirname(files[0] ?? "");
  const holdsAll = (): boolean => files.every((file) => file.startsWith(folder + sep));
  while (!holdsAll() && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}

/**
 * Writes `scenario.yaml` and copies of the files that it names, so that the folder runs alone. The
 * copies keep their places relative to each other, since a scheme's modules import one another.
 */
export async function writeScenario(folder: string, scenario: Scenario): Promise<string> {
  const shared = sharedFolderOf(scenario.files);
  const copyOf = (file: string): string =>
    [".", "inputs", ...relative(shared, file).split(sep)].join("/");
  const keyFiles = new Set(scenario.variants.flatMap((plan) => plan.keyFiles));
  for (const file of new Set(scenario.files)) {
    const copy = join(folder, copyOf(file));
    await mkdir(dirname(copy), { recursive: true });
    const forwarder = forwarderFor(file, scenario.files);
    if (keyFiles.has(file))
      await pipeline(createReadStream(file), createWriteStream(copy, PRIVATE));
    else if (forwarder === undefined) await copyFile(file, copy, constants.COPYFILE_FICLONE);
    else await writeFile(copy, forwarder);
  }
  const scenarioFile = join(folder, "scenario.yaml");
  await writeAtomically(scenarioFile, scenario.toYaml(copyOf));
  return scenarioFile;
}
