import { createHash } from "node:crypto";
import { basename } from "node:path";
import type { Scenario } from "../../../scenario/scenario.js";
import { VERSION } from "../../version.js";

/** Equal in two processes that run the same scenario, wherever each keeps its files. */
export function scenarioDigest(scenario: Scenario): string {
  const yaml = scenario.toYaml((file) => basename(file));
  return createHash("sha256").update(`${VERSION}\n${yaml}`).digest("hex").slice(0, 16);
}
