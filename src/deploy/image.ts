import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { Scenario } from "../scenario/scenario.js";
import { carry } from "./carried-files.js";
import { APP_FOLDER, packageDockerfile } from "./dockerfile.js";
import { inFolder, type Files } from "./files.js";
import { slugOf } from "./workloads.js";

const PACKAGE_ROOT = fileURLToPath(new URL("../..", import.meta.url));
/** npm leaves package-lock.json out of a package, so the build puts a copy here. */
const LOCK_FILE = "dist/deploy/dependencies.lock.json";
/** Inside the package, so that a scheme can import stormbed and its dependencies. */
const SCENARIO_FOLDER = "deployment";

export interface Image {
  /** The build context. */
  readonly files: Files;
  /** Changes with the contents, so that an older image is never run by mistake. */
  readonly name: string;
  readonly scenarioFile: string;
  readonly keyFiles: Files;
  readonly warnings: readonly string[];
}

const read = (path: string): Buffer => readFileSync(join(PACKAGE_ROOT, path));

function runTimeFilesIn(folder: string): [string, Buffer][] {
  return readdirSync(join(PACKAGE_ROOT, folder), { recursive: true, encoding: "utf8" })
    .map((name) => [folder, ...name.split(sep)].join("/"))
    .filter((path) => !path.includes("/.") && !path.endsWith(".d.ts"))
    .filter((path) => statSync(join(PACKAGE_ROOT, path)).isFile())
    .sort()
    .map((path) => [path, read(path)]);
}

/** An image of this very stormbed, checkout or installed package, with the scenario inside. */
export function imageOf(scenario: Scenario): Image {
  const manifest = read("package.json");
  const { name, dependencies } = JSON.parse(manifest.toString()) as {
    name: string;
    dependencies: Record<string, string>;
  };
  const carried = carry(scenario, [name, ...Object.keys(dependencies)]);
  const files = new Map<string, string | Uint8Array>([
    ["Dockerfile", packageDockerfile],
    ["package.json", manifest],
    ["package-lock.json", read(LOCK_FILE)],
    ...["dist", "proto", "scenarios"].flatMap(runTimeFilesIn),
    ...inFolder(SCENARIO_FOLDER, carried.files),
  ]);
  const hash = createHash("sha256");
  for (const [path, content] of files) hash.update(`${path}\0`).update(content);
  return {
    files,
    name: `stormbed-${slugOf(scenario.name)}:${hash.digest("hex").slice(0, 12)}`,
    scenarioFile: `${APP_FOLDER}/${SCENARIO_FOLDER}/scenario.yaml`,
    keyFiles: carried.keyFiles,
    warnings: carried.warnings,
  };
}
