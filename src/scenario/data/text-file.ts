import { closeSync, openSync, readSync, statSync } from "node:fs";
import { isAbsolute, relative } from "node:path";
import { InputError } from "../../kernel/input-error.js";

const CHUNK_BYTES = 65_536;

const NOT_TEXT: readonly (readonly [start: string, what: string])[] = [
  ["504b0304", "a workbook or a zip archive; export it as text (CSV for a table)"],
  ["d0cf11e0", "an Office document; export it as text (CSV for a table)"],
  ["1f8b", "compressed; unpack it first"],
  ["fffe0000", "UTF-32; save it as UTF-8"],
  ["0000feff", "UTF-32; save it as UTF-8"],
];

/** Relative to the working directory where that is shorter. */
export function displayPath(file: string): string {
  const near = relative(process.cwd(), file);
  return near === "" || near.startsWith("..") || isAbsolute(near) ? file : near;
}

function unreadable(file: string, error: unknown): InputError {
  const { code } = error as NodeJS.ErrnoException;
  const reason =
    code === "ENOENT" || code === "ENOTDIR"
      ? "there is no such file; check the path"
      : `it cannot be read (${code ?? "unknown error"}); check the path and its permissions`;
  return new InputError(`${displayPath(file)}: ${reason}`, { cause: error });
}

function tooLarge(file: string, bytesMax: number): InputError {
  const limit = `${bytesMax / 1_000_000} MB`;
  return new InputError(`${displayPath(file)}: is larger than the limit of ${limit}; shorten it`);
}

/** Refuses what is not an ordinary file, which could not be read twice or by several nodes. */
export function checkFile(file: string, bytesMax: number): void {
  let stats;
  try {
    stats = statSync(file);
  } catch (error) {
    throw unreadable(file, error);
  }
  if (!stats.isFile()) {
    const what = stats.isDirectory() ? "a folder" : "a pipe or a device";
    throw new InputError(`${displayPath(file)}: is ${what}; name a file`);
  }
  if (stats.size > bytesMax) throw tooLarge(file, bytesMax);
}

/** No descriptor stays open between chunks, so a reader that is abandoned leaks nothing. */
export function readChunk(file: string, position: number): Buffer {
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, "r");
    return chunk.subarray(0, readSync(descriptor, chunk, 0, CHUNK_BYTES, position));
  } catch (error) {
    throw unreadable(file, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function encodingOf(file: string, head: Buffer): string {
  const start = head.subarray(0, 4).toString("hex");
  const what = NOT_TEXT.find(([magic]) => start.startsWith(magic))?.[1];
  if (what !== undefined) throw new InputError(`${displayPath(file)}: is ${what}`);
  if (/^fffe|^(?!00)..00(?!00)..00/.test(start)) return "utf-16le";
  if (/^feff|^00(?!00)..00(?!00)/.test(start)) return "utf-16be";
  if (!head.includes(0)) return "utf-8";
  throw new InputError(`${displayPath(file)}: is not text; save it as UTF-8`);
}

/**
 * Decodes UTF-8 or UTF-16, with or without a byte-order mark. Bytes that are not UTF-8 become
 * U+FFFD, unless `legacy` names an encoding to go on in.
 */
export function* textChunks(file: string, bytesMax: number, legacy?: string): Generator<string> {
  checkFile(file, bytesMax);
  let chunk = readChunk(file, 0);
  const encoding = encodingOf(file, chunk);
  let decoder = new TextDecoder(encoding, { fatal: encoding === "utf-8" && legacy !== undefined });
  for (let position = 0; ; chunk = readChunk(file, position)) {
    position += chunk.length;
    if (position > bytesMax) throw tooLarge(file, bytesMax);
    let text;
    try {
      text = decoder.decode(chunk, { stream: chunk.length > 0 });
    } catch {
      decoder = new TextDecoder(legacy);
      text = decoder.decode(chunk);
    }
    yield text;
    if (chunk.length === 0) return;
  }
}
