import { limits } from "../limits.js";
import type { Problems } from "./problems.js";
import { readYaml } from "./read-yaml.js";
import { childOf, emptyMap, withEntry } from "./tree.js";
import type { MapTree, Place, Tree } from "./tree.js";

/** One `--set PATH=VALUE`. */
export interface Override {
  readonly path: readonly string[];
  readonly value: Tree;
  readonly place: Place;
}

const STEP =
  /\.?(?:\["([^"]+)"\]|\['([^']+)'\]|\[([^\]]+)\])|(?:^|\.)((?:\.{0,2}\/.*?\.[cm]?[jt]s(?=$|[.[]))|[^.[\]]+)/gy;

/** `a.b[0]`, `a.b.0` and `a["b.c"]`. The path of a scheme's module is one step as it stands. */
export function splitPath(text: string): string[] | undefined {
  const steps = [...text.matchAll(STEP)];
  const length = steps.reduce((sum, [whole]) => sum + whole.length, 0);
  if (length === 0 || length < text.length || steps.length > limits.nesting) return undefined;
  return steps.map((step) => step[1] ?? step[2] ?? step[3] ?? step[4] ?? "");
}

export function parseOverride(text: string, problems: Problems): Override | undefined {
  const place = { source: `--set ${text.slice(0, 200)}`, directory: process.cwd() };
  const equals = text.indexOf("=");
  const path = splitPath(text.slice(0, Math.max(0, equals)).trim());
  const written = text.slice(equals + 1).trim();
  if (path === undefined || path.includes("__proto__") || written === "") {
    problems.add(place, [], "expected PATH=VALUE, such as devices.meters.count=5000");
    return undefined;
  }
  const value = readYaml(written, place, problems, path);
  return value && { path, value, place };
}

/** Gives a reason where the path leads nowhere. */
function setAt(tree: Tree, path: readonly string[], override: Override): Tree | string {
  const [key, ...rest] = path;
  if (key === undefined) return override.value;
  if (tree.kind === "scalar") return `the path reaches a single value, which has no ${key}`;
  if (tree.kind === "list" && !(/^\d+$/.test(key) && Number(key) < tree.items.length)) {
    return `there is no item ${key}: the list has ${tree.items.length}, numbered from 0`;
  }
  const old = childOf(tree, key);
  if (old === undefined && /^\d+$/.test(rest[0] ?? "") && key !== "devices") {
    return `there is no list ${key} to change; set the whole of it, as in ${key}=[...]`;
  }
  const child = setAt(old ?? emptyMap(override.place), rest, override);
  if (typeof child === "string") return child;
  return tree.kind === "map"
    ? withEntry(tree, key, child)
    : { ...tree, items: tree.items.with(Number(key), child) };
}

/**
 * Sets the value in each of `variants`. A key of a group, a scheme or a list item that only some
 * variants have is set in those, so that tuning a scheme does not add it to the plain variant.
 */
export function applyOverride(
  variants: Map<string, MapTree>,
  override: Override,
  problems: Problems,
  names: readonly string[] = [...variants.keys()],
): void {
  const { path } = override;
  const [section = "", owner = ""] = path;
  const hasOwner = (name: string): boolean =>
    childOf(childOf(variants.get(name), section), owner)?.kind === "map";
  const isOwned = path.length > 2 && ["schemes", "devices"].includes(section);
  const targets = isOwned && names.some(hasOwner) ? names.filter(hasOwner) : names;
  const reasons: string[] = [];
  for (const [name, tree] of variants) {
    if (!targets.includes(name)) continue;
    const changed = setAt(tree, path, override);
    if (typeof changed === "string") reasons.push(changed);
    else if (changed.kind === "map") variants.set(name, changed);
  }
  if (reasons[0] !== undefined && reasons.length === targets.length) {
    problems.add(override.place, [], reasons[0]);
  }
}
