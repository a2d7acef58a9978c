import { basename, resolve } from "node:path";
import { InputError } from "../../kernel/input-error.js";
import { limits } from "../../scenario/limits.js";
import type { Page } from "./page.js";
import { type Column, distinct, type RunFacts } from "./run-page/column.js";
import { runPage } from "./run-page/run-page.js";
import { readStoredRun } from "./stored-run.js";

const COLUMNS_MAX = limits.variants;

interface StoredRun {
  readonly folder: string;
  readonly columns: readonly Column[];
}

/** Names the runs by the first thing that tells them all apart. */
function namesOf(runs: readonly StoredRun[]): string[] {
  const byFact = (read: (facts: RunFacts) => string): string[] =>
    runs.map(({ columns: [first] }) => (first === undefined ? "" : read(first.run)));
  const paths = runs.map(({ folder }) => folder);
  const candidates = [
    byFact(({ scenario }) => scenario),
    byFact(({ runtime }) => runtime),
    byFact(({ seed }) => `seed ${seed}`),
    paths.map((folder) => basename(resolve(folder))),
  ];
  return candidates.find((names) => distinct(names).length === runs.length) ?? paths;
}

/** The stored runs side by side, with variants of the same name next to each other. */
export async function comparisonPage(
  folders: readonly string[],
  variants: readonly string[] = [],
): Promise<Page> {
  const runs: StoredRun[] = [];
  const known = new Set<string>();
  for (const folder of new Map(folders.map((folder) => [resolve(folder), folder])).values()) {
    const all = await readStoredRun(folder);
    for (const { label } of all) known.add(label);
    const columns = all.filter(({ label }) => variants.length === 0 || variants.includes(label));
    if (columns.length > 0) runs.push({ folder, columns });
    if (runs.flatMap((run) => run.columns).length > COLUMNS_MAX) {
      throw new InputError(
        `a report holds up to ${COLUMNS_MAX} variants. Name fewer runs, or choose with --variant.`,
      );
    }
  }
  const unknown = variants.find((name) => !known.has(name));
  if (unknown !== undefined) {
    throw new InputError(`no run has a variant "${unknown}". They have: ${[...known].join(", ")}.`);
  }

  const names = namesOf(runs);
  const variantNames = distinct(runs.flatMap(({ columns }) => columns.map(({ label }) => label)));
  const labelOf = (variant: string, run = ""): string =>
    runs.length === 1 ? variant : variantNames.length === 1 ? run : `${variant} (${run})`;
  const page = runPage(
    variantNames.flatMap((variant) =>
      runs.flatMap(({ columns }, at) =>
        columns
          .filter(({ label }) => label === variant)
          .map((column) => ({ ...column, label: labelOf(variant, names[at]) })),
      ),
    ),
  );
  const sources = runs.map(({ folder }) => basename(resolve(folder)));
  return { ...page, facts: [`from ${sources.join(", ")}`, ...(page.facts ?? [])] };
}
