export interface Place {
  /** A file, or a `--set` option. */
  readonly source: string;
  readonly line?: number;
  /** What a relative path written here is relative to. */
  readonly directory: string;
}

export type Scalar = string | number | boolean | null;

export interface MapTree {
  readonly kind: "map";
  readonly place: Place;
  readonly entries: ReadonlyMap<string, Tree>;
}

/**
 * A document whose values know where they were written, through merging and `--set`. Unlike
 * plain objects, its maps keep the order of keys such as `10` and `2`, and inherit none.
 */
export type Tree =
  | MapTree
  | { readonly kind: "list"; readonly place: Place; readonly items: readonly Tree[] }
  | { readonly kind: "scalar"; readonly place: Place; readonly value: Scalar };

export type Path = readonly (string | number)[];

export function emptyMap(place: Place): MapTree {
  return { kind: "map", place, entries: new Map() };
}

export function isScalar(tree: Tree | undefined, value: Scalar): boolean {
  return tree?.kind === "scalar" && tree.value === value;
}

export function childOf(tree: Tree | undefined, key: string | number): Tree | undefined {
  if (tree?.kind === "map") return tree.entries.get(String(key));
  return tree?.kind === "list" ? tree.items[Number(key)] : undefined;
}

export function withEntry(map: MapTree, key: string, value: Tree): MapTree {
  return { ...map, entries: new Map(map.entries).set(key, value) };
}

export function without(map: MapTree, unwanted: (key: string) => boolean): MapTree {
  return { ...map, entries: new Map([...map.entries].filter(([key]) => !unwanted(key))) };
}

/** Maps merge; lists and scalars replace. */
export function merge(base: MapTree, over: MapTree): MapTree {
  const entries = new Map(base.entries);
  for (const [key, value] of over.entries) {
    const old = entries.get(key);
    entries.set(key, old?.kind === "map" && value.kind === "map" ? merge(old, value) : value);
  }
  return { ...base, entries };
}

export function toData(tree: Tree): unknown {
  if (tree.kind === "scalar") return tree.value;
  if (tree.kind === "list") return tree.items.map(toData);
  return Object.fromEntries([...tree.entries].map(([key, value]) => [key, toData(value)]));
}

/** As `--set` takes it. */
export function formatPath(path: Path): string {
  return path
    .map((key, index) => {
      if (typeof key === "number" || /[.[\]]/.test(key)) return `[${JSON.stringify(key)}]`;
      return index === 0 ? key : `.${key}`;
    })
    .join("");
}
