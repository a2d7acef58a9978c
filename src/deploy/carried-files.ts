import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { basename, relative, sep } from "node:path";
import { sharedFolderOf } from "../results/run-folder.js";
import { forwarderFor, isModule } from "../scenario/module-files.js";
import type { Scenario } from "../scenario/scenario.js";
import type { Files } from "./files.js";
import { KEYS_FOLDER } from "./workloads.js";

const COMMENT_LINE = /^\s*(\/\/|\/?\*).*$/gm;
const TYPE_IMPORT = /\b(import|export)\s+type\s[^;=]*?from\s*(["']).*?\2/g;
const PACKAGE_IMPORT =
  /\b(?:from|import\s*\(?|require\s*\()\s*["']((?:@[\w.-]+\/)?\w[\w.:-]*)["'/]/g;

export interface CarriedScenario {
  /** `scenario.yaml`, and under `files/` all that it needs. */
  readonly files: Files;
  /** The subscriber lists, which stay out of the image, by their names in `KEYS_FOLDER`. */
  readonly keyFiles: Files;
  readonly warnings: readonly string[];
}

function packagesImportedBy(file: string): Set<string> {
  const code = readFileSync(file, "utf8").replace(COMMENT_LINE, "").replace(TYPE_IMPORT, "");
  return new Set([...code.matchAll(PACKAGE_IMPORT)].map((match) => match[1] ?? ""));
}

/**
 * The scenario with its traces and schemes, which keep their places relative to
 * each other. `packages` are those that the image holds.
 */
export function carry(scenario: Scenario, packages: readonly string[]): CarriedScenario {
  const keyFiles = [...new Set(scenario.variants.flatMap((plan) => plan.keyFiles))];
  const keyName = (file: string): string => `subscribers-${keyFiles.indexOf(file) + 1}.csv`;
  const others = scenario.files.filter((file) => !keyFiles.includes(file));
  const root = sharedFolderOf(others);
  const pathOf = (file: string): string => ["files", ...relative(root, file).split(sep)].join("/");
  const warningsOf = (file: string): string[] =>
    [...packagesImportedBy(file)]
      .filter((name) => !isBuiltin(name) && !packages.includes(name))
      .map(
        (name) =>
          `${basename(file)} imports ${name}, which the image will not hold; bundle it into the scheme`,
      );
  return {
    files: new Map<string, string | Uint8Array>([
      [
        "scenario.yaml",
        scenario.toYaml((file) =>
          keyFiles.includes(file) ? `${KEYS_FOLDER}/${keyName(file)}` : `./${pathOf(file)}`,
        ),
      ],
      ...others.map(
        (file) => [pathOf(file), forwarderFor(file, scenario.files) ?? readFileSync(file)] as const,
      ),
    ]),
    keyFiles: new Map(keyFiles.map((file) => [keyName(file), readFileSync(file)])),
    warnings: scenario.files.filter(isModule).flatMap(warningsOf),
  };
}
