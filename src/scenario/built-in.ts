import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseDocument } from "yaml";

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

/** Read without loading the scenario, which may take long. */
export function descriptionOf({ file }: BuiltInScenario): string {
  const description = parseDocument(readFileSync(file, "utf8")).get("description");
  return typeof description === "string" ? description.replace(/\s+/g, " ").trim() : "";
}
