// Dates and times that are written as one run of digits, and so look like numbers.
import { show } from "../source/suggest.js";
import { lineError } from "./rows.js";
import type { TimeCell, TimeValue } from "./time-column.js";
import { parseTimestamp } from "./timestamps.js";

export const DIGIT_LAYOUTS = [
  ...(["YYMMDDhhmmss", "DDMMYYhhmmss", "MMDDYYhhmmss", "YYMMDDhhmmssSSS"] as const),
  ...(["YYYYMMDDhhmmss", "DDMMYYYYhhmmss", "MMDDYYYYhhmmss", "YYYYMMDDhhmmssSSS"] as const),
  ...(["YYYYMMDDhhmm", "YYMMDDhhmm", "YYYYMMDDhh", "YYYYMMDD", "hhmmss"] as const),
] as const;
export type DigitLayout = (typeof DIGIT_LAYOUTS)[number];

/** The Unix seconds of 2001 to 2033. By chance a few are valid dates too. */
const LIKELY_UNIX_TIME = /^1\d{9}(\D|$)/;

export interface DigitReading {
  /** Absent if the column does not hold such times. */
  readonly parse?: (text: string) => TimeValue | undefined;
  readonly warnings: readonly string[];
}

function parseAs(layout: DigitLayout, text: string): TimeValue | undefined {
  const [, written = "", fraction = ""] = /^(\d+)(\.\d+)?$/.exec(text) ?? [];
  // A spreadsheet drops a leading zero.
  const digits = written.length === layout.length - 1 ? `0${written}` : written;
  if (digits.length !== layout.length || (fraction && !layout.endsWith("ss"))) return undefined;
  const part = (letter: string): string =>
    digits.slice(layout.indexOf(letter), layout.lastIndexOf(letter) + 1);
  const year = part("Y").padStart(4, "20");
  const [hours, minutes, seconds] = ["h", "m", "s"].map((letter) => part(letter) || "00");
  if (Number(hours) > 23 || Number(seconds) > 59 || !/^(199|20)/.test(year)) return undefined;
  const date = layout.includes("D") ? `${year}-${part("M")}-${part("D")} ` : "";
  const clock = `${[hours, minutes, seconds].join(":")}${part("S") ? `.${part("S")}` : fraction}`;
  const time = parseTimestamp(date + clock, "dmy");
  return time && { value: time.ms, kind: time.kind };
}

/** The layouts that fit every cell, and whether they all give the same time between cells. */
function survey(cells: Iterable<TimeCell>, candidates: readonly DigitLayout[]) {
  let fitting = candidates;
  let first: TimeCell | undefined;
  let last: TimeCell | undefined;
  const originsMs = new Map<DigitLayout, number>();
  /** Layouts with the same history have given the same gaps so far. */
  const histories = new Map<DigitLayout, number>();
  let hasFullLength = false;
  for (last of cells) {
    const { text } = last;
    first ??= last;
    fitting = fitting.filter((layout) => {
      const timeMs = parseAs(layout, text)?.value;
      if (timeMs === undefined) return false;
      if (!originsMs.has(layout)) originsMs.set(layout, timeMs);
      const gapMs = timeMs - (originsMs.get(layout) ?? 0);
      histories.set(layout, (histories.get(layout) ?? 0) + Math.abs(gapMs));
      return true;
    });
    if (fitting.length === 0) break;
    hasFullLength ||= fitting.some((layout) => text.split(".")[0]?.length === layout.length);
  }
  const agree = new Set(fitting.map((layout) => histories.get(layout))).size === 1;
  return { first, last, fitting, agree, hasFullLength };
}

/** Decides whether a column of digits holds numbers or dates. It never decides in silence. */
export function settleDigits(
  file: string,
  cells: Iterable<TimeCell>,
  given: DigitLayout | undefined,
  hasUnit: boolean,
): DigitReading {
  if (given === undefined && hasUnit) return { warnings: [] };
  const { first, last, fitting, agree, hasFullLength } = survey(
    cells,
    given ? [given] : DIGIT_LAYOUTS,
  );
  const [layout] = fitting;
  const about = ({ line, text }: TimeCell, message: string) =>
    lineError(file, line, `${show(text)} ${message}`);
  if (given !== undefined && layout === undefined && last !== undefined) {
    throw about(last, `is not a time of the form ${given}; correct it, or timeFormat`);
  }
  if (layout === undefined || first === undefined) return { warnings: [] };
  const parse = (text: string): TimeValue | undefined => parseAs(layout, text);
  if (given !== undefined || layout === "YYYYMMDDhhmmss") return { parse, warnings: [] };
  // Five digits are far more often seconds than a time of day that has lost its zero.
  if (layout === "hhmmss" && !hasFullLength) return { warnings: [] };

  const fix = `add timeFormat: ${fitting.join(" or ")} to the traffic entry, or timeUnit for a number`;
  if (LIKELY_UNIX_TIME.test(first.text)) {
    return {
      warnings: [about(first, `is read as a Unix time, but may be a date; ${fix}`).message],
    };
  }
  if (!agree || layout === "hhmmss") throw about(first, `can be read in several ways; ${fix}`);
  const warning = `is read as ${layout}; to confirm that, add timeFormat: ${layout} to the traffic entry, or timeUnit for a number`;
  return { parse, warnings: [about(first, warning).message] };
}
