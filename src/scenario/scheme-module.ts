import { realpathSync } from "node:fs";
import * as zod from "zod";
import { InputError } from "../kernel/input-error.js";
import { isAsync, isUsedBy, membersOf, slipFor } from "../nodes/hooks/mistakes.js";
import type { Scheme } from "../nodes/hooks/scheme.js";
import { checkFile, displayPath } from "./data/text-file.js";
import type { ImportModule } from "./module-loader.js";
import { show, suggest } from "./source/suggest.js";

const MODULE_BYTES_MAX = 10_000_000;

const MEMBER_TYPES: Readonly<Record<keyof Scheme, string>> = {
  name: "string",
  summary: "string",
  options: "object",
  figures: "object",
  controls: "function",
  ownFields: "string",
  refuse: "function",
  canHoldBack: "function",
  mme: "function",
  enb: "function",
  swarm: "function",
  appServer: "function",
  control: "function",
};

const EXPORT = 'export default { name: "my-scheme", mme(mme, options) { ... } }';

/** What was thrown, after the line of `file` at which it was. */
export function describeFailure(file: string, error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  const trace = `${message}\n${error instanceof Error ? (error.stack ?? "") : ""}`;
  const line = /^:(\d+)/.exec(
    trace.split(realpathSync(file)).find((rest) => /^:\d/.test(rest)) ?? "",
  );
  const reason = (message.split("\n")[0] ?? "").trim();
  return `${displayPath(file)}${line === null ? "" : `:${line[1] ?? ""}`}: ${reason}`;
}

export function schemeNameProblem(name: unknown): string | undefined {
  if (typeof name === "string" && /^[A-Za-z][\w-]{0,62}$/.test(name)) return undefined;
  return `a scheme needs a name of ASCII letters, digits, - and _, such as my-scheme, not ${show(name)}`;
}

/** A class may have methods of its own, so only one that nothing calls can be a misspelt part. */
function slipAmongMethods(scheme: object, known: readonly string[]): string | undefined {
  const members = membersOf(scheme);
  const code = [...members.values()].map(({ value }): unknown => value);
  const missing = known.filter((key) => !members.has(key));
  for (const name of members.keys()) {
    const meant = known.includes(name) || isUsedBy(code, name) ? undefined : slipFor(name, missing);
    if (meant !== undefined) return `a scheme has no ${show(name)}; did you mean ${meant}?`;
  }
  return undefined;
}

function problemOf(exported: unknown): string | undefined {
  if (typeof exported !== "object" || exported === null) {
    return `its default export is not a scheme; write ${EXPORT}`;
  }
  const members = exported as Record<string, unknown>;
  const known = Object.keys(MEMBER_TYPES);
  const stray = Object.keys(members).find((key) => !known.includes(key));
  if (stray !== undefined) return `a scheme has no ${show(stray)}; ${suggest(stray, known)}`;
  for (const [key, type] of Object.entries(MEMBER_TYPES)) {
    const value = members[key];
    if (value === null || (value !== undefined && typeof value !== type)) {
      return `the scheme's ${key} must be of type ${type}`;
    }
    if (isAsync(value))
      return `the scheme's ${key} is async, but nothing waits for it; remove async`;
  }
  const slip = slipAmongMethods(exported, known);
  if (slip !== undefined) return slip;
  const nameProblem = schemeNameProblem(members.name);
  if (nameProblem !== undefined) return nameProblem;
  if (members.options !== undefined && !(members.options instanceof zod.ZodType)) {
    return "the scheme's options must be a zod 4 schema, such as z.object({})";
  }
  const figure = Object.entries(members.figures ?? {}).find(
    ([, how]) => typeof how !== "function" || isAsync(how),
  );
  return (
    figure &&
    `the scheme's figure ${figure[0]} must be a function of the measurements, and not async`
  );
}

export async function importScheme(file: string, load: ImportModule): Promise<Scheme> {
  if (!/\.m?[jt]s$/.test(file)) {
    throw new InputError(`${displayPath(file)}: a scheme's file ends in .ts, .mts, .js or .mjs`);
  }
  checkFile(file, MODULE_BYTES_MAX);
  let exported: unknown;
  try {
    exported = ((await load(realpathSync(file))) as { default?: unknown } | null)?.default;
  } catch (error) {
    throw new InputError(describeFailure(file, error), { cause: error });
  }
  const problem = problemOf(exported);
  if (problem !== undefined) throw new InputError(`${displayPath(file)}: ${problem}`);
  return exported as Scheme;
}
