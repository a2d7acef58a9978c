import { isAbsolute } from "node:path";
import { Document, visit } from "yaml";
import type { MapTree, Tree } from "./tree.js";

/** Where a tree names a file: the path to write in its place. */
type Relocate = (tree: Tree) => string | undefined;

function moduleKey(path: string): string {
  return isAbsolute(path) || /^\.\.?\//.test(path) ? path : `./${path}`;
}

function toOrdered(tree: Tree, relocate: Relocate): unknown {
  if (tree.kind === "scalar") return relocate(tree) ?? tree.value;
  if (tree.kind === "list") return tree.items.map((item) => toOrdered(item, relocate));
  return new Map(
    [...tree.entries].map(([key, value]) => {
      const module = value.kind === "map" ? relocate(value) : undefined;
      return [module === undefined ? key : moduleKey(module), toOrdered(value, relocate)];
    }),
  );
}

function print(data: unknown): string {
  const document = new Document(data, { aliasDuplicateObjects: false, compat: "yaml-1.1" });
  visit(document, {
    Map(key, map) {
      if (typeof key === "number") map.flow = true;
    },
  });
  return document.toString({ lineWidth: 0 });
}

/** Sections that all variants share stand at the top, and the others in each variant. */
export function writeYaml(
  header: Readonly<Record<string, string | number | undefined>>,
  variants: ReadonlyMap<string, MapTree>,
  relocate: Relocate,
): string {
  const sections = (tree: MapTree): [string, unknown][] =>
    [...tree.entries]
      .filter(([key]) => !Object.hasOwn(header, key))
      .map(([key, value]) => [key, toOrdered(value, relocate)]);
  const own = new Map([...variants].map(([name, tree]) => [name, new Map(sections(tree))]));
  const all = [...own.values()];
  const top = new Map<string, unknown>(
    Object.entries(header).filter(([, value]) => value !== undefined),
  );
  for (const [key, value] of [...(all[0] ?? [])]) {
    const text = print(value);
    if (!all.every((other) => other.has(key) && print(other.get(key)) === text)) continue;
    top.set(key, value);
    for (const other of all) other.delete(key);
  }
  if (own.size > 1 || !own.has("default")) top.set("variants", own);
  return print(top);
}
