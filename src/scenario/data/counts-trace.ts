// A table of counts for each interval, as a network's performance counters give them.
import type { Random } from "../../kernel/random.js";
import { formatDuration } from "../../kernel/units.js";
import { limits } from "../limits.js";
import { show } from "../source/suggest.js";
import { sortedUniform } from "../traffic/sorted-uniform.js";
import { lineError } from "./rows.js";
import { countBelow, type Trace, type TraceRequest } from "./trace.js";

/** A collector reads its counters a little early or late. */
const UNEVEN_SHARE = 0.1;

export interface CountedRow extends TraceRequest {
  readonly count: number;
  readonly line: number;
}

/** The rows of one time, such as those of several cells or procedures. */
interface Interval {
  readonly fromMs: number;
  lengthMs: number;
  total: number;
  readonly rows: CountedRow[];
}

/** The count, or what is wrong with it. */
export function countIn(text: string, decimal: "point" | "comma"): number | string {
  if (/^\d+([.,]0{1,2})?$/.test(text)) return parseInt(text, 10);
  // An averaged counter has decimals too.
  if ((decimal === "point" ? /^\d+\.\d{3}$/ : /^\d+,\d{3}$/).test(text)) {
    return `${show(text)} may have decimals or thousands; write a whole number with digits only`;
  }
  if (/^[1-9]\d{0,2}([,.'’\s])\d{3}(\1\d{3})*$/.test(text)) return Number(text.replace(/\D/g, ""));
  return text === ""
    ? "the row has no count; write 0, or remove the row"
    : `${show(text)} is not a count of requests; write a whole number with digits only`;
}

function intervalsOf(rows: readonly CountedRow[]): Interval[] {
  const intervals: Interval[] = [];
  for (const row of rows) {
    let last = intervals.at(-1);
    if (last?.fromMs !== row.offsetMs) {
      if (last !== undefined) last.lengthMs = row.offsetMs - last.fromMs;
      last = { fromMs: row.offsetMs, lengthMs: last?.lengthMs ?? Infinity, total: 0, rows: [] };
      intervals.push(last);
    }
    last.total += row.count;
    last.rows.push(row);
  }
  return intervals;
}

/** Without `givenMs`, the rows must be evenly spaced: a gap may be a long interval or a lost row. */
function settleLengths(file: string, intervals: readonly Interval[], givenMs?: number): void {
  const usualMs = givenMs ?? intervals[0]?.lengthMs ?? 0;
  const fix = "add interval to the traffic entry, such as interval: 15min";
  for (const interval of intervals) {
    const { lengthMs, total, rows } = interval;
    const fail = (message: string): never => {
      throw lineError(file, rows[0]?.line ?? 1, message);
    };
    if (usualMs === Infinity) fail(`one time does not say how long its count lasts; ${fix}`);
    const isEven = Math.abs(lengthMs / usualMs - 1) <= UNEVEN_SHARE;
    if (
      !isEven &&
      (givenMs === undefined || (lengthMs < usualMs && interval !== intervals.at(-1)))
    ) {
      const gap = `the next row is ${formatDuration(lengthMs)} later, not ${formatDuration(usualMs)}`;
      fail(`${gap}; ${givenMs === undefined ? fix : "shorten interval"}`);
    }
    if (!isEven) interval.lengthMs = usualMs;
    if ((1_000 * total) / interval.lengthMs > limits.ratePerSecond) {
      fail(`${total} requests pass the limit of ${limits.ratePerSecond}/s; check the column`);
    }
  }
}

/** Each request gets an independent random time within its interval. */
function* spread(
  { fromMs, lengthMs, total, rows }: Interval,
  random: Random,
): Generator<TraceRequest> {
  const left = rows.map(({ count }) => count);
  let leftInAll = total;
  for (const share of sortedUniform(total, random)) {
    let lot = rows.length > 1 ? random.below(leftInAll--) : 0;
    const at = left.findIndex((count) => (lot -= count) < 0);
    left[at] = (left[at] ?? 0) - 1;
    const { device, procedure } = rows[at] ?? {};
    yield { offsetMs: fromMs + share * lengthMs, device, procedure };
  }
}

/** `rows` are in order of time. */
export function countsTrace(
  file: string,
  rows: readonly CountedRow[],
  intervalMs: number | undefined,
): Omit<Trace, "procedures" | "warnings"> {
  const intervals = intervalsOf(rows);
  settleLengths(file, intervals, intervalMs);
  const startsMs = intervals.map(({ fromMs }) => fromMs);
  let sum = 0;
  const totalsBefore = intervals.map(({ total }) => (sum += total) - total);
  const last = intervals.findLast(({ total }) => total > 0);
  return {
    // Just inside the last interval, whose end belongs to the next.
    lastMs: last === undefined ? 0 : last.fromMs + last.lengthMs - 1e-3,
    requestsBefore(offsetMs) {
      const at = countBelow(startsMs, offsetMs) - 1;
      const { fromMs = 0, lengthMs = 1, total = 0 } = intervals[at] ?? {};
      return (totalsBefore[at] ?? 0) + total * Math.min(1, (offsetMs - fromMs) / lengthMs);
    },
    *requests(random) {
      for (const interval of intervals) yield* spread(interval, random);
    },
  };
}
