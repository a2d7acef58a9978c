// The user's scenario again, with the model in place of the MME that was measured.
import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { isMap, isScalar, isSeq, parseDocument } from "yaml";
import { InputError } from "../../kernel/input-error.js";
import { BACK_ENDS } from "../../nodes/settings.js";
import type { Scenario } from "../../scenario/scenario.js";
import { type Keys, keysOf, type Model } from "./model.js";
import { keysIn, sectionsOf } from "./subject.js";

const MARK = "# Written by stormbed calibrate.";
const KEPT_OF_MME = ["t3412", "apns"];

/** Refuses to overwrite anything but an earlier model. */
export function checkDestination(file: string): void {
  const folder = dirname(resolve(file));
  if (!existsSync(folder))
    throw new InputError(`--out ${file}: there is no folder ${folder}; make it first`);
  if (!existsSync(file)) return;
  if (statSync(file).isFile() && readFileSync(file, "utf8").startsWith(MARK)) return;
  throw new InputError(`--out ${file}: it exists, and calibrate did not write it; name a new file`);
}

/** What says which core a variant loads. */
function coreOf({ mme, hss, gateway }: Keys): unknown {
  const { address = false } = keysIn(mme);
  return address === false ? { mme, hss, gateway } : address;
}

/** Every variant that loads the same core as `variant` gets the model. */
export function modelledScenario(
  scenario: Scenario,
  variant: string,
  model: Model,
  file: string,
): string {
  const near = (path: string): string =>
    relative(dirname(resolve(file)), path)
      .split(sep)
      .join("/");
  const document = parseDocument(scenario.toYaml(near));
  const data = keysIn(document.toJS());
  const keys = keysOf(model);
  const names = scenario.variants.map((plan) => plan.variant);
  const core = coreOf(sectionsOf(data, variant));
  const alike = names.filter((name) => isDeepStrictEqual(coreOf(sectionsOf(data, name)), core));
  /** Where each of those variants has a section, which `toYaml` shares only if all have it alike. */
  const placesOf = (section: string): string[][] =>
    section in data ||
    (alike.length === names.length && !names.some((name) => section in sectionsOf(data, name)))
      ? [[section]]
      : alike.map((name) => ["variants", name, section]);

  for (const path of placesOf("mme")) {
    const kept = KEPT_OF_MME.filter((key) => document.hasIn([...path, key])).map(
      (key) => [key, document.getIn([...path, key])] as const,
    );
    document.setIn(path, document.createNode({ ...keys.mme, ...Object.fromEntries(kept) }));
  }
  for (const name of BACK_ENDS) {
    for (const path of placesOf(name)) {
      if (keys[name] !== undefined) document.setIn(path, document.createNode(keys[name]));
      else if (document.hasIn(path)) document.setIn(path, { capacity: "unlimited", delay: "0ms" });
    }
  }
  for (const path of keys.s1Delay === undefined ? [] : placesOf("network")) {
    document.setIn([...path, "links", "s1", "delay"], keys.s1Delay);
  }
  for (const path of placesOf("thresholds")) {
    const rules = document.getIn(path);
    if (!isSeq(rules)) continue;
    rules.items = rules.items.filter(
      (rule) => !(isScalar(rule) && /^\s*externalMme\./.test(String(rule.value))),
    );
  }
  // What was added belongs with the other shared sections, above the variants.
  if (isMap(document.contents)) {
    const isVariants = ({ key }: { key: unknown }): number => Number(String(key) === "variants");
    document.contents.items.sort((a, b) => isVariants(a) - isVariants(b));
  }
  const note =
    "# mme, hss, gateway and the delay on S1 are a model, fitted to what the devices saw.";
  return `${MARK}\n${note}\n${document.toString({ lineWidth: 0 })}`;
}
