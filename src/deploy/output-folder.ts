import { createHash } from "node:crypto";
import {
  chmodSync,
  chownSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { z } from "zod";
import { InputError } from "../kernel/input-error.js";
import type { Files } from "./files.js";
import { IMAGE_USER_ID } from "./dockerfile.js";
import { PRIVATE_FOLDER } from "./workloads.js";

/** The digest of each file that stormbed wrote, by which it tells its own from the user's. */
const RECORD_FILE = ".stormbed-files.json";
const recordSchema = z.record(
  z.string().refine((path) => !path.split(/[/\\]/).includes("..")),
  z.string(),
);

function digestOf(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

function readRecord(folder: string): Map<string, string> {
  try {
    const json: unknown = JSON.parse(readFileSync(join(folder, RECORD_FILE), "utf8"));
    return new Map(Object.entries(recordSchema.parse(json)));
  } catch {
    return new Map();
  }
}

/** Whatever the umask: the containers read these as other users. */
function makeFolder(path: string, mode = 0o755): void {
  if (existsSync(path)) return;
  makeFolder(dirname(path));
  mkdirSync(path);
  chmodSync(path, mode);
}

function writePrivately(file: string, content: string | Uint8Array): void {
  makeFolder(dirname(file), 0o700);
  writeFileSync(file, content, { mode: 0o600 });
  // Containers run as the user who made the deployment, unless that is root.
  if (process.getuid?.() === 0) chownSync(file, IMAGE_USER_ID, IMAGE_USER_ID);
}

function replaceFiles(folder: string, files: Files): void {
  const earlier = readRecord(folder);
  const digests = new Map([...files].map(([path, content]) => [path, digestOf(content)]));
  const onDisk = (path: string): string | undefined =>
    existsSync(join(folder, path)) ? digestOf(readFileSync(join(folder, path))) : undefined;
  for (const [path, digest] of digests) {
    if ([undefined, digest, earlier.get(path)].includes(onDisk(path))) continue;
    throw new InputError(
      `${join(folder, path)} is not as stormbed wrote it, so nothing was written. ` +
        "Move it away, or give --out another folder.",
    );
  }
  for (const [path, digest] of earlier) {
    if (!files.has(path) && onDisk(path) === digest) rmSync(join(folder, path));
  }
  mkdirSync(folder, { recursive: true });
  for (const [path, content] of files) {
    const file = join(folder, path);
    if (path.startsWith(`${PRIVATE_FOLDER}/`)) writePrivately(file, content);
    else {
      makeFolder(dirname(file));
      writeFileSync(file, content);
      chmodSync(file, 0o644);
    }
  }
  writeFileSync(join(folder, RECORD_FILE), JSON.stringify(Object.fromEntries(digests), null, 2));
}

/**
 * Replaces an earlier deployment in `folder`, but never a file that the user made or changed.
 * Each of the `writableFolders` is made for a container to write to.
 */
export function writeDeployment(
  folder: string,
  files: Files,
  writableFolders: readonly string[] = [],
): void {
  try {
    replaceFiles(folder, files);
    for (const path of writableFolders) makeFolder(join(folder, path), 0o1777);
  } catch (cause) {
    if (!(cause instanceof Error && "syscall" in cause)) throw cause;
    throw new InputError(
      `Cannot write the deployment to ${folder} (${cause.message}). Give --out a folder that you can write to.`,
      { cause },
    );
  }
}
