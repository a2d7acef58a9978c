import type { Table } from "../../results/report/page.js";
import { type Against, isInconclusive, type RowResult, type Verdict } from "./judge.js";

/** The judged rows of one kind. A row that is incomplete or inconclusive is in none of the counts. */
export interface Count {
  readonly rows: number;
  readonly passed: number;
  /** Those of `passed` that rest on something chosen to match the paper. */
  readonly passedFitted: number;
  readonly differing: number;
  readonly failed: number;
}

export type Counts = Readonly<Record<Against, Count>>;

export function countRows(all: readonly RowResult[]): Counts {
  const countOf = (kind: Against): Count => {
    const having = (verdict: Verdict): RowResult[] =>
      all.filter((row) => row.against === kind && row.verdict === verdict && !isInconclusive(row));
    const passed = having("pass");
    const differing = having("not-reproduced").length;
    const failed = having("fail").length;
    return {
      rows: passed.length + differing + failed,
      passed: passed.length,
      passedFitted: passed.filter(({ fitted }) => fitted !== null).length,
      differing,
      failed,
    };
  };
  return { number: countOf("number"), claim: countOf("claim"), regression: countOf("regression") };
}

const KINDS = [
  ["number", "A published number"],
  ["claim", "A published claim in words"],
  ["regression", "Only our own regression band"],
] as const;

export function countsTable(counts: Counts): Table {
  return {
    columns: ["Judged against", "Rows", "Agree", "Of those, fitted", "Differ", "Failed"],
    rows: KINDS.map(([kind, name]) => {
      const { rows, passed, passedFitted, differing, failed } = counts[kind];
      return [name, rows, passed, passedFitted, kind === "regression" ? null : differing, failed];
    }),
  };
}

/** A sentence for each kind that has rows, without its full stop. */
export function describeCounts({ number, claim, regression }: Counts): string[] {
  const kinds = [
    ["Published numbers that reproduce", number],
    ["Published claims that reproduce", claim],
    ["Regression bands that hold", regression],
  ] as const;
  return kinds.flatMap(([name, { rows, passed }]) =>
    rows > 0 ? `${name}: ${passed} of ${rows}` : [],
  );
}
