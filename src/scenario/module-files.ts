import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";

const MODULE = /\.[cm]?[jt]s$/;
const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*["'](\.\.?\/[^"'\n]+)["']/g;
const ENDINGS = ["", ".ts", ".js", ".mts", ".mjs", ".cjs", ".json", "/index.ts", "/index.js"];

export function isModule(file: string): boolean {
  return MODULE.test(file);
}

function importsOf(file: string): string[] {
  if (!isModule(file)) return [];
  return [...readFileSync(file, "utf8").matchAll(RELATIVE_IMPORT)].flatMap(([, specifier = ""]) => {
    const path = resolve(dirname(file), specifier);
    const candidates = [...ENDINGS.map((ending) => path + ending), path.replace(/js$/, "ts")];
    return candidates.find((each) => existsSync(each) && statSync(each).isFile()) ?? [];
  });
}

/**
 * The module and all that it imports by relative path, which must travel with it. A symbolic link's
 * imports start from its target, so where that matters the target is among the files too.
 */
export function filesOfModule(entry: string): string[] {
  const files = new Set([entry]);
  const targetsOf = (paths: string[]): string => paths.map((path) => realpathSync(path)).join("\0");
  for (const file of files) {
    const target = realpathSync(file);
    const imports = importsOf(file);
    const isSame = target === file || targetsOf(imports) === targetsOf(importsOf(target));
    for (const found of isSame ? imports : [target]) files.add(found);
  }
  return [...files];
}

/**
 * What a copy of a link among `files` must hold in place of its target's text, whose imports would
 * not be found from there. Nothing for a file that is copied as it is.
 */
export function forwarderFor(file: string, files: readonly string[]): string | undefined {
  const target = isModule(file) ? realpathSync(file) : file;
  if (target === file || !files.includes(target)) return undefined;
  const path = JSON.stringify(`./${relative(dirname(file), target).replaceAll(sep, "/")}`);
  return /\.c[jt]s$/.test(file)
    ? `module.exports = require(${path});\n`
    : `export * from ${path};\nexport { default } from ${path};\n`;
}
