import { readFileSync, realpathSync, statSync } from "node:fs";
import { isBuiltin } from "node:module";
import { basename, dirname, relative, resolve, sep } from "node:path";
import { InputError } from "../kernel/input-error.js";
import type { Scenario } from "../scenario/scenario.js";
import type { Files } from "./files.js";

export const CARRIED_FILES_MAX = 1_000;

const MODULE = /\.[cm]?[jt]s$/;
const COMMENT_LINE = /^\s*(\/\/|\/?\*).*$/gm;
const TYPE_IMPORT = /\b(import|export)\s+type\s[^;=]*?from\s*(["']).*?\2/g;
/** An import, a require, or a file beside the module as `new URL("./x", import.meta.url)`. */
const REFERENCE =
  /(?:\bfrom|\bimport\s*\(?|\brequire\s*\(|\bnew URL\((?=\s*["']\.))\s*(["'])([^"'\n]+)\1/g;

export interface CarriedScenario {
  /** `scenario.yaml`, and under `files/` all that it needs. */
  readonly files: Files;
  readonly warnings: readonly string[];
}

function referencesIn(file: string): string[] {
  if (!MODULE.test(file)) return [];
  const code = readFileSync(file, "utf8").replace(COMMENT_LINE, "").replace(TYPE_IMPORT, "");
  return [...code.matchAll(REFERENCE)].map((match) => match[2] ?? "");
}

/** As the loader of schemes finds it: the extension may be left out, or be `.js` for `.ts`. */
function fileAt(path: string): string | undefined {
  const endings = ["", ".js", ".mjs", ".cjs", ".ts", ".mts", ".cts", ".json"];
  return [
    ...endings.map((ending) => path + ending),
    path.replace(/js$/, "ts"),
    resolve(path, "index.js"),
    resolve(path, "index.ts"),
  ].find((candidate) => {
    try {
      return statSync(candidate).isFile();
    } catch {
      return false;
    }
  });
}

function packageOf(specifier: string): string {
  return specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
}

function commonFolder(files: readonly string[]): string {
  let folder = dirname(files[0] ?? "");
  const isOutside = (file: string): boolean => relative(folder, file).split(sep)[0] === "..";
  while (files.some(isOutside)) folder = dirname(folder);
  return folder;
}

/**
 * The scenario with its traces, subscriber lists and schemes, and what those schemes import.
 * They keep their places relative to each other. `packages` are those that the image holds.
 */
export function carry(scenario: Scenario, packages: readonly string[]): CarriedScenario {
  const found = new Set(scenario.files.map((file) => realpathSync(file)));
  const warnings = new Set<string>();
  for (const file of found) {
    for (const specifier of referencesIn(file)) {
      if (specifier.startsWith(".")) {
        const imported = fileAt(resolve(dirname(file), specifier));
        if (imported !== undefined) found.add(imported);
      } else if (!isBuiltin(specifier) && !packages.includes(packageOf(specifier))) {
        warnings.add(
          `${basename(file)} imports "${specifier}", which the image will not hold. ` +
            "Bundle it into the scheme, or import it by a relative path.",
        );
      }
    }
    if (found.size > CARRIED_FILES_MAX) {
      throw new InputError(
        `${scenario.name} needs over ${CARRIED_FILES_MAX} files. Bundle each scheme into one.`,
      );
    }
  }
  const root = commonFolder([...found]);
  const pathOf = (file: string): string => ["files", ...relative(root, file).split(sep)].join("/");
  return {
    files: new Map<string, string | Uint8Array>([
      ["scenario.yaml", scenario.toYaml((file) => `./${pathOf(realpathSync(file))}`)],
      ...[...found].map((file) => [pathOf(file), readFileSync(file)] as const),
    ]),
    warnings: [...warnings],
  };
}
