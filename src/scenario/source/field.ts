import { homedir } from "node:os";
import { resolve } from "node:path";
import type { z } from "zod";
import { conform, innerOf } from "./conform.js";
import { explain, withValue } from "./explain.js";
import type { Problems } from "./problems.js";
import { nearest, suggest } from "./suggest.js";
import { childOf, toData, without, type Path, type Place, type Tree } from "./tree.js";

export interface Findings {
  readonly errors: Problems;
  readonly warnings: Problems;
  /** The values, and for scheme modules the keys, that name files, with their absolute paths. */
  readonly files: Map<Tree, string>;
}

/** A key of a scenario, present or not, that reports its own problems. */
export class Field {
  /** Keys that were reported as misspelt, and so need not be reported as missing. */
  private readonly misspelt: Set<string>;

  constructor(
    readonly tree: Tree | undefined,
    private readonly place: Place,
    private readonly findings: Findings,
    readonly path: Path = [],
    parent?: Field,
  ) {
    this.misspelt = parent?.misspelt ?? new Set();
  }

  get isPresent(): boolean {
    return this.tree !== undefined;
  }

  get name(): string {
    return String(this.path.at(-1));
  }

  at(...path: Path): Field {
    return path.reduce<Field>((field, key) => {
      const tree = childOf(field.tree, key);
      const place = tree?.place ?? field.place;
      return new Field(tree, place, this.findings, [...field.path, key], this);
    }, this);
  }

  error(message: string): void {
    this.findings.errors.add(this.place, this.path, message);
  }

  warn(message: string): void {
    this.findings.warnings.add(this.place, this.path, message);
  }

  missing(fix: string): void {
    if (!this.misspelt.has(this.path.join("\n"))) this.error(`is missing; ${fix}`);
  }

  /** The absolute path of a file that this field names. */
  file(written: string): string {
    const path = written.replaceAll("\\", "/").replace(/^~(?=\/)/, () => homedir());
    const file = resolve(this.place.directory, path);
    if (this.tree !== undefined) this.findings.files.set(this.tree, file);
    return file;
  }

  /** The entries of a map or the items of a list; none if it is absent or has an error. */
  children(kind: "map" | "list", countMax: number): Field[] {
    const { tree } = this;
    if (tree === undefined) return [];
    if (tree.kind === "scalar" || tree.kind !== kind) {
      const wanted = kind === "map" ? "a map of names" : "a list, each item after a dash";
      this.error(withValue(`expected ${wanted}`, toData(tree)));
      return [];
    }
    const keys = tree.kind === "map" ? [...tree.entries.keys()] : [...tree.items.keys()];
    if (keys.length <= countMax) return keys.map((key) => this.at(key));
    this.error(`has ${keys.length} entries, more than the limit of ${countMax}; remove some`);
    return [];
  }

  rejectKeysOtherThan(known: readonly string[]): void {
    if (this.tree?.kind !== "map") return;
    const { entries } = this.tree;
    for (const key of entries.keys()) {
      if (known.includes(key)) continue;
      const meant = nearest(key, known);
      if (meant !== undefined) this.misspelt.add([...this.path, meant].join("\n"));
      const fix = /:\S/.test(key) ? "put a space after the colon" : suggest(key, known);
      this.at(key).error(`unknown key; ${known.length === 0 ? "none belong here" : fix}`);
    }
  }

  /**
   * Gives nothing if the value is wrong. Unknown keys are reported, and then passed over. With
   * `essential`, so are all other wrong keys, so that the checks that need only those can go on.
   */
  parse<Output>(schema: z.ZodType<Output>, essential?: readonly string[]): Output | undefined {
    const known = this.conformedTo(schema);
    const result = schema.safeParse(known && toData(known), { error: explain });
    for (const issue of result.error?.issues ?? []) {
      const field = this.at(...issue.path.filter((key) => typeof key !== "symbol"));
      if (issue.code === "unrecognized_keys") {
        for (const key of issue.keys) field.at(key).error("unknown key; remove it");
      } else if (field.tree !== undefined) {
        field.error(withValue(issue.message, toData(field.tree)));
      } else if (issue.code === "custom") field.error(issue.message);
      else field.missing(issue.message.replace(/^expected/, "add it with"));
    }
    if (result.success || essential === undefined || known?.kind !== "map") return result.data;
    const wrong = new Set(result.error.issues.map(({ path }) => path[0]));
    if (essential.some((key) => wrong.has(key))) return undefined;
    return schema.safeParse(toData(without(known, (key) => wrong.has(key)))).data;
  }

  /** Looks for unknown keys itself, so that a scheme's plain `z.object` catches slips too. */
  private conformedTo(schema: z.core.$ZodType): Tree | undefined {
    const { tree } = this;
    if (tree?.kind === "scalar" && typeof tree.value === "string") {
      return { ...tree, value: conform(tree.value, schema) };
    }
    const def = innerOf(schema);
    if (def.type === "array" && tree?.kind === "list") {
      const items = tree.items.map(
        (item, index) => this.at(index).conformedTo(def.element) ?? item,
      );
      return { ...tree, items };
    }
    if (def.type !== "object" || tree?.kind !== "map") return tree;
    const isOpen = def.catchall !== undefined && innerOf(def.catchall).type !== "never";
    if (!isOpen) this.rejectKeysOtherThan(Object.keys(def.shape));
    const kept = without(tree, (key) => !isOpen && !Object.hasOwn(def.shape, key));
    const entries = new Map(kept.entries);
    for (const [key, inner] of Object.entries(def.shape)) {
      const child = this.at(key).conformedTo(inner);
      if (child !== undefined) entries.set(key, child);
    }
    return { ...kept, entries };
  }
}
