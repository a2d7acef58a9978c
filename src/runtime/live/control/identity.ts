import { contentsOf, digestOf } from "../../../scenario/digest.js";
import type { Scenario } from "../../../scenario/scenario.js";
import { VERSION } from "../../version.js";

/** What a conductor and its nodes must agree on: the version, the scenario and its files. */
export async function identityOf(scenario: Scenario): Promise<string> {
  return `${VERSION}/${await digestOf([contentsOf(scenario)])}`;
}
