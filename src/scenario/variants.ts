import { limits } from "./limits.js";
import { headerKeys } from "./schema/run.js";
import { nameProblem } from "./schema/values.js";
import { Field, type Findings } from "./source/field.js";
import { applyOverride, type Override } from "./source/overrides.js";
import { show, suggest } from "./source/suggest.js";
import { merge, without, type MapTree } from "./source/tree.js";

const SHARED_KEYS = [...Object.keys(headerKeys), "variants"];
const SHARED = "is the same for all variants; set it at the top of the scenario";

function mergeVariants(document: MapTree, findings: Findings): Map<string, MapTree> {
  // A key that starts with x- is a place for anchors, as in Compose files.
  const base = without(document, (key) => /^(variants$|\$schema$|x-)/.test(key));
  const section = new Field(document, document.place, findings).at("variants");
  const variants = new Map<string, MapTree>();
  for (const field of section.children("map", limits.variants)) {
    const { name, tree } = field;
    const twin = [...variants.keys()].find((other) => other.toLowerCase() === name.toLowerCase());
    const problem = nameProblem(name) ?? (twin && `differs from ${twin} only in case; rename it`);
    if (problem !== undefined) field.error(problem);
    if (tree?.kind !== "map") {
      field.error("expected a map of the keys that differ, or {} for none");
      continue;
    }
    for (const key of SHARED_KEYS) if (tree.entries.has(key)) field.at(key).error(SHARED);
    const own = without(tree, (key) => SHARED_KEYS.includes(key));
    variants.set(name, merge(base, own));
  }
  return variants.size > 0 ? variants : new Map([["default", base]]);
}

/** Each variant as a whole scenario, in the order of the file, with `--set` applied last. */
export function resolveVariants(
  document: MapTree,
  overrides: readonly Override[],
  findings: Findings,
): Map<string, MapTree> {
  const { errors } = findings;
  const replacesVariants = ({ path }: Override): boolean =>
    path[0] === "variants" && path.length <= 2;
  const edited = new Map([["", document]]);
  for (const override of overrides.filter(replacesVariants)) {
    applyOverride(edited, override, errors);
  }
  const variants = mergeVariants(edited.get("") ?? document, findings);

  for (const override of overrides.filter((one) => !replacesVariants(one))) {
    const [first, ...rest] = override.path;
    if (first !== "variants") {
      applyOverride(variants, override, errors);
      continue;
    }
    // A variant's name may have dots of its own.
    const steps = rest.findLastIndex((_, at) => variants.has(rest.slice(0, at).join(".")));
    const path = rest.slice(steps);
    if (steps < 0) {
      const name = rest[0] ?? "";
      const fix = suggest(name, [...variants.keys()]);
      errors.add(override.place, [], `there is no variant ${show(name)}; ${fix}`);
    } else if (SHARED_KEYS.includes(path[0] ?? "")) errors.add(override.place, path, SHARED);
    else applyOverride(variants, { ...override, path }, errors, [rest.slice(0, steps).join(".")]);
  }
  return variants;
}
