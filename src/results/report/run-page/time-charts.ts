import { formatNumber } from "../browser/numbers.js";
import type { Axis, Chart, Panel, Values } from "../page.js";
import { highest, lowest, sum } from "../view/sampler.js";
import type { Line, Timeline, Topic } from "../view/schema.js";
import type { Column } from "./column.js";
import { FAULTS_SHOWN_MAX } from "./testbed-tables.js";

/** At seven bytes or so each, these keep a report under 5 MB. */
const VALUES_MAX = 400_000;
/** A limit this many times the highest value would flatten the curves. */
const OFF_SCALE = 20;
/** Values that span more than this factor get a logarithmic axis, where one is allowed. */
const WIDE_SPAN = 100;

export interface TimeChart extends Chart {
  readonly topic: Topic;
  readonly scheme?: string;
}

interface Entry {
  readonly column: Column;
  readonly timeline: Timeline;
}

interface TimeAxis extends Axis {
  readonly unitMs: number;
}

function timeAxis(columns: readonly Column[]): TimeAxis {
  const endMs = highest([0, ...columns.map(({ view }) => view.timesMs.at(-1) ?? 0)]);
  const [unit, unitMs] =
    endMs > 3 * 3_600_000 ? ["h", 3_600_000] : endMs > 600_000 ? ["min", 60_000] : ["s", 1_000];
  return { label: `Time (${unit})`, unitMs };
}

function numbersIn(lines: readonly Line[]): number[] {
  return lines.flatMap(({ y, high = [] }) => [...y, ...high]).filter((value) => value !== null);
}

function changes({ y }: Line): boolean {
  return y.some((value) => value !== y[0]);
}

/** The highest of every `stride` values, so that thinning loses no peak. */
function thinned(values: Values, stride: number, pick = highest): (number | null)[] {
  return Array.from({ length: Math.ceil(values.length / stride) }, (_, at) => {
    const present = values.slice(at * stride, (at + 1) * stride).filter((value) => value !== null);
    return present.length === 0 ? null : pick(present);
  });
}

function panelOf({ result, view }: Column, lines: Line[], unitMs: number, stride: number): Panel {
  const inUnits = (timeMs: number | null): number =>
    Number(((timeMs ?? 0) / unitMs).toPrecision(6));
  return {
    x: thinned(view.timesMs, stride).map(inUnits),
    series: lines.map(({ y, low, high, ...line }) => ({
      ...line,
      y: thinned(y, stride),
      ...(low && high && { low: thinned(low, stride, lowest), high: thinned(high, stride) }),
    })),
    marks: result.faults.slice(0, FAULTS_SHOWN_MAX).map(({ description, atMs, forMs }) => ({
      label: description,
      from: inUnits(atMs),
      to: inUnits(Math.min(atMs + (forMs ?? Infinity), result.endedAtMs)),
    })),
  };
}

/** The labels of the lines that have something to show in any panel. */
function labelsToShow(entries: readonly Entry[]): Set<string> {
  const lines = entries.flatMap(({ timeline }) => timeline.lines);
  if (entries[0]?.timeline.onlyIfChanging === true && !lines.some(changes)) return new Set();
  const measured = lines.filter(({ style }) => style !== "limit");
  const peak = highest([0, ...numbersIn(measured)]);
  const isShown = (line: Line): boolean =>
    numbersIn([line]).some(
      (value) => value !== 0 && (line.style !== "limit" || value <= peak * OFF_SCALE),
    );
  return new Set(lines.filter(isShown).map(({ label }) => label));
}

function yAxis({ unit, scale }: Timeline, lines: readonly Line[]): Axis {
  if (scale === "percent") return { label: unit, max: 100 };
  const values = scale === "wide" ? numbersIn(lines) : [];
  const least = lowest(values);
  return { label: unit, log: least > 0 && highest(values) > least * WIDE_SPAN };
}

function noteOf(
  { note }: Timeline,
  lines: readonly Line[],
  shown: Set<string>,
): string | undefined {
  const offScale = lines.find(({ style, label }) => style === "limit" && !shown.has(label));
  if (offScale === undefined) return note;
  const value = formatNumber(highest(numbersIn([offScale])));
  return `${note ?? ""} The ${offScale.label}, ${value}, is off the scale.`.trim();
}

function gather(columns: readonly Column[]): { entries: Entry[]; shown: Set<string> }[] {
  const byChart = new Map<string, Entry[]>();
  for (const column of columns) {
    for (const timeline of column.view.timelines) {
      if (timeline.lines.length === 0) continue;
      const key = JSON.stringify([timeline.topic, timeline.scheme, timeline.title]);
      byChart.set(key, [...(byChart.get(key) ?? []), { column, timeline }]);
    }
  }
  return [...byChart.values()].map((entries) => ({ entries, shown: labelsToShow(entries) }));
}

function valueCount({ column, timeline }: Entry, shown: Set<string>): number {
  const lines = timeline.lines.filter(({ label }) => shown.has(label));
  const arrays = lines.length === 0 ? 0 : 1 + sum(lines.map(({ low }) => (low ? 3 : 1)));
  return arrays * column.view.timesMs.length;
}

/** Sets the variants' timelines side by side. `stride` points of each are drawn as one. */
export function timeCharts(columns: readonly Column[]): { charts: TimeChart[]; stride: number } {
  const { unitMs, ...x } = timeAxis(columns);
  const gathered = gather(columns);
  const counts = gathered.flatMap(({ entries, shown }) => entries.map((e) => valueCount(e, shown)));
  const stride = Math.max(1, Math.ceil(sum(counts) / VALUES_MAX));
  const charts = gathered.flatMap(({ entries, shown }): TimeChart[] => {
    const first = entries[0]?.timeline;
    if (first === undefined) return [];
    const lines = entries.flatMap(({ timeline }) => timeline.lines);
    const panels = entries.map(({ column, timeline }) => {
      const kept = timeline.lines.map((line) =>
        shown.has(line.label) ? line : { ...line, y: [], low: undefined },
      );
      const title = columns.length > 1 ? column.label : undefined;
      return { title, ...panelOf(column, kept, unitMs, stride) };
    });
    const { topic, scheme, title } = first;
    const note = noteOf(first, lines, shown);
    return [{ topic, scheme, title, note, x, y: yAxis(first, lines), panels }];
  });
  return { charts, stride };
}
