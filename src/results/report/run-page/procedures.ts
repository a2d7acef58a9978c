import { nameOfReject } from "../../../nodes/common/diagnosis.js";
import { STEPS } from "../../../nodes/common/procedure-steps.js";
import { UE_PROCEDURES } from "../../../nodes/settings.js";
import { statisticOf } from "../../figures.js";
import { findingsOf } from "../../findings.js";
import { formatMs, formatPercent } from "../../format.js";
import type { ProcedureResult } from "../../summary.js";
import type { Chart, Panel, Table } from "../page.js";
import { GOODPUT_LINES } from "../view/procedure-timelines.js";
import { highest, sum } from "../view/sampler.js";
import { type Column, distinct } from "./column.js";
import { block, type Figure } from "./figure-rows.js";

/** Shorter than this, a point is mostly chance. */
const POINT_MS_MIN = 1_000;

function figuresOf(results: readonly (ProcedureResult | undefined)[]): Figure<ProcedureResult>[] {
  const causes = distinct(results.flatMap((result) => Object.keys(result?.rejects ?? {})));
  const isStepped = results.some((result) => Object.keys(result?.steps ?? {}).length > 1);
  return [
    { label: "Attempts", read: ({ attempts }) => attempts },
    { label: "Succeeded", read: ({ successRate }) => successRate, format: formatPercent },
    ...causes.map((cause) => ({
      label: `Rejected: ${nameOfReject(cause)}`,
      read: ({ rejects }: ProcedureResult) => rejects[cause] ?? 0,
    })),
    { label: "Unanswered", read: ({ unanswered }) => unanswered, optional: true },
    { label: "Aborted", read: ({ aborted }) => aborted, optional: true },
    { label: "Pending at the end", read: ({ pending }) => pending, optional: true },
    { label: "Latency, p99", read: (one) => statisticOf(one.latencyMs, "p99"), format: formatMs },
    ...(isStepped ? STEPS : []).map((step) => ({
      label: `Mean wait for ${step}`,
      read: ({ steps }: ProcedureResult) => steps[step]?.latencyMs.mean ?? null,
      format: formatMs,
      optional: true,
    })),
  ];
}

export function procedureTables(columns: readonly Column[]): Table[] {
  const rows = UE_PROCEDURES.flatMap((name) => {
    const results = columns.map(({ result }) => result.procedures?.[name]);
    return block(name, results, figuresOf(results));
  });
  const findings = columns.flatMap(({ label, result }) =>
    findingsOf(result).map((finding) => [label, finding]),
  );
  return [
    { columns: ["As the devices saw them", ...columns.map(({ label }) => label)], rows },
    { columns: ["Variant", "What went wrong at the MME"], rows: findings },
  ];
}

function goodputPanel({ view, label }: Column, procedure: string, isAlone: boolean): Panel[] {
  const title = `Load and goodput of ${procedure}`;
  const lines = view.timelines.find((timeline) => timeline.title === title)?.lines;
  if (lines === undefined) return [];
  const stride = Math.ceil(POINT_MS_MIN / (view.timesMs[0] ?? POINT_MS_MIN));
  const meansOf = (wanted: string): number[] => {
    const values = (lines.find((line) => line.label === wanted)?.y ?? []).map((y) => y ?? 0);
    const length = Math.floor(values.length / stride);
    return Array.from(
      { length },
      (_, at) => sum(values.slice(at * stride, (at + 1) * stride)) / stride,
    );
  };
  const goodput = meansOf(GOODPUT_LINES.goodput);
  const points = meansOf(GOODPUT_LINES.offered)
    .map((x, at) => ({ x, y: goodput[at] ?? 0 }))
    .filter(({ x }) => x > 0)
    .sort((a, b) => a.x - b.x);
  const [x, y] = [points.map((point) => point.x), points.map((point) => point.y)];
  const top = Math.min(highest(x), 1.25 * highest(y));
  const series = [
    { label: "each second", style: "points", x, y },
    { label: "all succeed", style: "limit", x: [0, top], y: [0, top] },
  ] as const;
  return points.length === 0 ? [] : [{ title: isAlone ? undefined : label, series }];
}

/** A healthy MME stays on the diagonal, a full one goes flat, and one that collapses falls. */
export function goodputCharts(columns: readonly Column[]): Chart[] {
  return UE_PROCEDURES.flatMap((procedure) => {
    const panels = columns.flatMap((one) => goodputPanel(one, procedure, columns.length === 1));
    if (panels.length === 0) return [];
    return {
      title: `Goodput against offered load: ${procedure}`,
      note: "Points leave the diagonal where the MME is full, and fall where it collapses.",
      x: { label: `Offered (${procedure}/s)` },
      y: { label: "Succeeded/s" },
      panels,
    };
  });
}
