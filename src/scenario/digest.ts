import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { basename } from "node:path";
import { forwarderFor } from "./module-files.js";
import type { Scenario } from "./scenario.js";

/** All that decides a scenario's results, without its plans, which can be large. */
export interface ScenarioContents {
  /** The same wherever the scenario's folder is. */
  readonly portableYaml: string;
  readonly files: readonly string[];
}

export function contentsOf(scenario: Scenario): ScenarioContents {
  return { portableYaml: scenario.toYaml((file) => basename(file)), files: scenario.files };
}

/** Equal for the same settings, scheme code and data files, wherever they are kept. */
export async function digestOf(scenarios: readonly ScenarioContents[]): Promise<string> {
  const hash = createHash("sha256");
  for (const { portableYaml } of scenarios) hash.update(portableYaml);
  const files = [...new Set(scenarios.flatMap((scenario) => scenario.files))];
  for (const file of files) {
    const forwarder = forwarderFor(file, files);
    if (forwarder !== undefined) hash.update(forwarder);
    else for await (const chunk of createReadStream(file)) hash.update(chunk as Buffer);
  }
  return hash.digest("hex");
}
