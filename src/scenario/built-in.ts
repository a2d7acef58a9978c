import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const FOLDER = fileURLToPath(new URL("../../scenarios", import.meta.url));

export interface BuiltInScenario {
  readonly name: string;
  readonly file: string;
}

/** The scenarios that come with the package, by name. */
export function builtInScenarios(): BuiltInScenario[] {
  return readdirSync(FOLDER)
    .filter((entry) => entry.endsWith(".yaml"))
    .sort()
    .map((entry) => ({ name: entry.slice(0, -".yaml".length), file: join(FOLDER, entry) }));
}
