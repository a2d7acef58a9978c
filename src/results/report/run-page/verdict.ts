import { formatFigure } from "../../format.js";
import type { ThresholdResult } from "../../summary.js";
import { formatNumber } from "../browser/numbers.js";
import type { Cell, Table, Verdict } from "../page.js";
import { type Column, distinct, type RunFacts } from "./column.js";

const DETAILS_MAX = 8;

function measuredText({ value }: ThresholdResult): string {
  return value === null ? "not measured" : formatFigure(value);
}

export function thresholdTable(columns: readonly Column[]): Table {
  const rules = distinct(
    columns.flatMap(({ result }) => result.thresholds.map(({ rule }) => rule)),
  );
  const cell = ({ result, isRunning }: Column, rule: string): Cell => {
    const threshold = result.thresholds.find((judged) => judged.rule === rule);
    if (threshold === undefined) return null;
    const value = measuredText(threshold);
    return isRunning ? { value, note: "so far" } : { value, tone: threshold.ok ? "good" : "bad" };
  };
  return {
    columns: ["Threshold", ...columns.map(({ label }) => label)],
    rows: rules.map((rule) => [rule, ...columns.map((column) => cell(column, rule))]),
  };
}

function headline(failed: number, judged: number): string {
  if (judged === 0) return "No thresholds were set";
  if (judged === 1) return failed === 0 ? "The threshold held" : "The threshold failed";
  return failed === 0
    ? `All ${judged} thresholds held`
    : `${failed} of ${judged} thresholds failed`;
}

function firstOf(details: readonly string[]): string[] {
  const more = details.length - DETAILS_MAX;
  return [
    ...details.slice(0, DETAILS_MAX),
    ...(more > 0 ? [`and ${formatNumber(more)} more`] : []),
  ];
}

/** A pass is green only if the run was whole and the testbed kept up. */
export function verdictOf(columns: readonly Column[], runs: readonly RunFacts[]): Verdict {
  const judged = columns.flatMap(({ result }) => result.thresholds).length;
  const failures = columns.flatMap(({ label, result }) =>
    result.thresholds
      .filter(({ ok }) => !ok)
      .map((threshold) => `${label}: ${threshold.rule} (was ${measuredText(threshold)})`),
  );
  const interrupted = columns.filter(({ result }) => result.interrupted);
  const doubted = columns.filter(({ result }) => !result.fidelity.ok);
  const errors = runs.flatMap(({ error }) => error ?? []);
  const isCutShort = interrupted.length > 0 || runs.some((run) => run.interrupted);
  const doubts = [
    ...(isCutShort ? ["The run was interrupted"] : []),
    ...(doubted.length > 0 ? ["The testbed's own limits may have changed the result"] : []),
  ];
  const untroubled = judged > 0 ? "good" : "neutral";
  const sentences = [
    ...(errors.length > 0 ? ["The run broke"] : []),
    ...(columns.length > 0 ? [headline(failures.length, judged)] : []),
    ...doubts,
  ];
  return {
    tone: errors.length + failures.length > 0 ? "bad" : doubts.length > 0 ? "warning" : untroubled,
    text: `${sentences.join(". ")}.`,
    details: [
      ...errors,
      ...firstOf(failures),
      ...interrupted.map(({ label }) => `${label}: stopped before its end`),
      ...firstOf(
        doubted.map(({ label, result }) => `${label}: ${result.fidelity.reasons[0] ?? ""}`),
      ),
    ],
  };
}
