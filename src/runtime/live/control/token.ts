import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import { readFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../../kernel/input-error.js";

const FILE_WAIT_MS = 60_000;

export function newToken(): string {
  return randomBytes(24).toString("base64url");
}

export function isSameToken(given: string, expected: string): boolean {
  const hash = (text: string): Buffer => createHash("sha256").update(text).digest();
  return timingSafeEqual(hash(given), hash(expected));
}

/** Another container may be about to write the file, so a missing or empty one is waited for. */
async function awaitFile(file: string): Promise<string> {
  const deadlineMs = performance.now() + FILE_WAIT_MS;
  for (let attempt = 0; performance.now() < deadlineMs; attempt++) {
    try {
      const text = (await readFile(file, "utf8")).trim();
      if (text !== "") return text;
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code !== "ENOENT") throw new InputError(`cannot read the token in ${file}: ${message}`);
    }
    if (attempt === 0) console.error(`waiting for a token in ${file}`);
    await sleep(200);
  }
  throw new InputError(`${file} holds no token; write one with: openssl rand -hex 24 > ${file}`);
}

/** From `file`, or else from STORMBED_TOKEN. */
export async function findToken(file: string | undefined): Promise<string | undefined> {
  const token = file === undefined ? process.env.STORMBED_TOKEN?.trim() : await awaitFile(file);
  if (token === undefined || token === "") return undefined;
  if (/^[\x21-\x7e]{16,512}$/.test(token)) return token;
  throw new InputError(
    `the token in ${file ?? "STORMBED_TOKEN"} must be 16 to 512 ASCII characters with no spaces; ` +
      "make one with: openssl rand -hex 24",
  );
}
