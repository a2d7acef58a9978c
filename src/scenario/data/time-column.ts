import { parseDurationMs } from "../../kernel/units.js";
import { show } from "../source/suggest.js";
import { lineError } from "./rows.js";
import { ambiguousDateOf, parseTimestamp, type DateOrder } from "./timestamps.js";

export const TIME_UNITS = ["ns", "us", "ms", "s", "min", "h", "d"] as const;
export type TimeUnit = (typeof TIME_UNITS)[number];

export interface Spelling {
  readonly decimal: "point" | "comma";
  readonly dateOrder: DateOrder;
}

export interface TimeCell {
  readonly line: number;
  readonly text: string;
}

export const NUMBER = "a number";
export const DURATION = "a duration";

/** A cell's value is in ms, except that of a bare number, whose unit the whole column decides. */
export interface TimeValue {
  readonly value: number;
  readonly kind: string;
}

const NUMBERS = {
  point: /^\+?(?:\d+|[1-9]\d{0,2}(?:[,'’\s]\d{3})+|(?=\.\d))(?:\.\d*)?(?:e[-+]?\d+)?$/i,
  comma: /^\+?(?:\d+|[1-9]\d{0,2}(?:[.'’\s]\d{3})+|(?=,\d))(?:,\d*)?(?:e[-+]?\d+)?$/i,
};

function numberOf(text: string, decimal: Spelling["decimal"]): number | undefined {
  if (!NUMBERS[decimal].test(text)) return undefined;
  const grouping = decimal === "point" ? /[,'’\s]/g : /[.'’\s]/g;
  const value = Number(text.replace(grouping, "").replace(",", "."));
  return Number.isFinite(value) ? value : undefined;
}

export function parseTime(text: string, { decimal, dateOrder }: Spelling): TimeValue | undefined {
  const number = /^(19|20)\d{12}(\.|$)/.test(text) ? undefined : numberOf(text, decimal);
  if (number !== undefined) return { value: number, kind: NUMBER };
  const ms = parseDurationMs(decimal === "comma" ? text.replace(",", ".") : text);
  if (ms !== undefined) return { value: ms, kind: DURATION };
  const timestamp = parseTimestamp(text, dateOrder);
  return timestamp && { value: timestamp.ms, kind: timestamp.kind };
}

/**
 * Settles whether 1,500 is one and a half, and whether 03/04 is in March, from the first cell
 * that can be read in one way only. If there is none and it matters, the user must say.
 */
export function settleSpelling(
  file: string,
  cells: Iterable<TimeCell>,
  given: Partial<Spelling>,
  delimiter: string | undefined,
): Spelling {
  const spelling: Spelling = {
    decimal: given.decimal ?? "point",
    dateOrder: given.dateOrder ?? "dmy",
  };
  let doubtfulNumber: TimeCell | undefined;
  let doubtfulDate: TimeCell | undefined;
  let firstDate: string | undefined;
  for (const cell of cells) {
    const date = ambiguousDateOf(cell.text);
    if (date !== undefined) {
      if (given.dateOrder !== undefined) return spelling;
      if (Math.max(...date) > 12) return { ...spelling, dateOrder: date[0] > 12 ? "dmy" : "mdy" };
      if ((firstDate ??= date.join()) !== date.join()) doubtfulDate ??= cell;
      continue;
    }
    if (cell.text.includes(":") || given.decimal !== undefined) return spelling;
    if (!/[.,]/.test(cell.text)) continue;
    const amount = cell.text.replace(/\s*[a-z]+$/, "");
    const [asPoint, asComma] = [NUMBERS.point.test(amount), NUMBERS.comma.test(amount)];
    if (asPoint !== asComma) return { ...spelling, decimal: asPoint ? "point" : "comma" };
    // A point groups thousands only where semicolons show that commas are decimal marks.
    if (asPoint && (amount.includes(",") || delimiter === ";")) doubtfulNumber ??= cell;
  }
  if (doubtfulNumber !== undefined) {
    const { line, text } = doubtfulNumber;
    const fix = "add decimal: point or decimal: comma to the traffic entry";
    throw lineError(file, line, `${show(text)} may have decimals or thousands; ${fix}`);
  }
  if (doubtfulDate !== undefined) {
    const { line, text } = doubtfulDate;
    const fix = "add dateOrder: dmy or dateOrder: mdy to the traffic entry";
    throw lineError(file, line, `${show(text)} may have the day or the month first; ${fix}`);
  }
  return spelling;
}

export interface Extreme extends TimeValue, TimeCell {}

/** An offset in ms is `(value - origin) * msPerUnit`. */
export interface TimeScale {
  readonly origin: number;
  readonly msPerUnit: number;
}

const msPer = (unit: TimeUnit): number =>
  unit === "ns" ? 1e-6 : (parseDurationMs(`1${unit}`) ?? 1);

/** From 1973 to 2100. */
const isUnixTime = (ms: number): boolean => ms >= 1e11 && ms < 4.1e12;

/** Elapsed times stay as they are. Timestamps, Unix times included, count from the earliest. */
export function scaleOf(
  file: string,
  least: Extreme,
  most: Extreme,
  unit: TimeUnit | undefined,
): TimeScale {
  if (least.kind === DURATION) return { origin: 0, msPerUnit: 1 };
  if (least.kind !== NUMBER) return { origin: least.value, msPerUnit: 1 };
  const fail = ({ line, text }: TimeCell, message: string): never => {
    throw lineError(file, line, `${show(text)} ${message}`);
  };

  const units = unit === undefined ? (["s", "ms", "us", "ns"] as const) : [unit];
  const unix = units.map(msPer).find((ms) => isUnixTime(most.value * ms));
  if (unix !== undefined) {
    if (!isUnixTime(least.value * unix)) fail(least, "stands among Unix times; use one kind");
    if (/^\d[.,]?\d{0,8}e/i.test(most.text)) {
      fail(most, "is a Unix time that a spreadsheet has rounded; export it with all its digits");
    }
    return { origin: least.value, msPerUnit: unix };
  }
  // Spreadsheets count days from 1900; these are the years 2000 to 2099.
  const mayBeDates = least.value > 36_526 && most.value < 73_050;
  if (mayBeDates && unit === "d") return { origin: least.value, msPerUnit: msPer(unit) };
  if (mayBeDates && unit === undefined) {
    fail(
      least,
      "may be seconds or a spreadsheet's date; add timeUnit: s or timeUnit: d to the traffic entry",
    );
  }
  const msPerUnit = msPer(unit ?? "s");
  if (most.value * msPerUnit >= 1e11) fail(most, "is too large for a time; check timeUnit");
  return { origin: 0, msPerUnit };
}
