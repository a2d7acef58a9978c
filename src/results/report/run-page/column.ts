import type { Summary, VariantResult } from "../../summary.js";
import type { VariantView } from "../view/schema.js";

/** One variant of one run: a column in every table, and a panel in every chart. */
export interface Column {
  readonly label: string;
  readonly run: RunFacts;
  readonly view: VariantView;
  readonly result: VariantResult;
  /** The result is only what has been measured so far. */
  readonly isRunning?: boolean;
}

export type RunFacts = Pick<Summary, "scenario" | "seed" | "runtime" | "stormbed"> &
  Partial<Pick<Summary, "interrupted" | "error">>;

export function distinct<Value>(values: readonly Value[]): Value[] {
  return [...new Set(values)];
}

/** A name such as `constructor` must not find what every object inherits. */
export function own<Value>(
  record: Readonly<Record<string, Value>>,
  key: string,
): Value | undefined {
  return Object.hasOwn(record, key) ? record[key] : undefined;
}

/** Gathers the columns that give the same text, and names each such set unless it is all of them. */
export function alike(
  columns: readonly Column[],
  textOf: (column: Column) => string,
): { readonly first: Column; readonly label: string | undefined }[] {
  const sets = new Map<string, [Column, ...Column[]]>();
  for (const column of columns) {
    const text = textOf(column);
    if (sets.get(text)?.push(column) === undefined) sets.set(text, [column]);
  }
  return [...sets.values()].map((set) => ({
    first: set[0],
    label: sets.size === 1 ? undefined : set.map(({ label }) => label).join(", "),
  }));
}
