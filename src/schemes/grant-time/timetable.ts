import type { Intervals } from "./options.js";

/** From `fromMs` up to, but not including, `toMs`. */
export interface Interval {
  readonly fromMs: number;
  readonly toMs: number;
}

const ALWAYS: Interval = { fromMs: -Infinity, toMs: Infinity };

/** The repetition of a span that `timeMs` is in, or else the next. */
function occurrence(span: { at: number; for: number }, everyMs: number, timeMs: number): Interval {
  const fromMs = span.at + (Math.floor((timeMs - span.at - span.for) / everyMs) + 1) * everyMs;
  return { fromMs, toMs: fromMs + span.for };
}

/** When one class of machines may connect. */
export class Timetable {
  constructor(private readonly intervals?: Intervals) {}

  /** The grant interval that `timeMs` is in, or else the next. */
  grantIntervalAt(timeMs: number): Interval {
    if (this.intervals === undefined) return ALWAYS;
    const { every, grant, forbidden = { at: 0, for: 0 } } = this.intervals;
    const span = grant ?? { at: forbidden.at + forbidden.for, for: every - forbidden.for };
    return span.for === every ? ALWAYS : occurrence(span, every, timeMs);
  }

  isForbiddenAt(timeMs: number): boolean {
    if (this.intervals?.forbidden === undefined) return false;
    const { every, forbidden } = this.intervals;
    return occurrence(forbidden, every, timeMs).fromMs <= timeMs;
  }
}
