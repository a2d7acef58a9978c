export type DateOrder = "dmy" | "mdy";

export interface Timestamp {
  readonly ms: number;
  /** Only timestamps of one kind can be compared. */
  readonly kind: string;
}

const DAY_MS = 86_400_000;
const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );

const CLOCK =
  /(?<![\d:])(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*(?:([ap])\.?\s?m\b\.?)?\s*(?:(z|utc|gmt)?\s*(?:([+-])(\d\d?):?(\d\d)?)?)/i;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)[T_-]?(\d\d)(\d\d)(\d\d(?:\.\d+)?Z?)$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?/i;
/** Day and month in either order. With dots, the day comes first unless the scenario says otherwise. */
const EITHER_ORDER = /^(\d\d?)(?:[ /-](\d\d?)[ /-](?:\d{4}|\d\d)(?!\d)|\/(\d\d?)(?:\s|$))/;
/** Such as CET, or India Standard Time as Wireshark writes it on Windows. Other words may mean "p.m.". */
const ZONE_AND_YEAR =
  /^\s*([A-Z]{2,4}T|[A-Z]{3,4}|[\p{L}\s.()-]*(?:[Tt]ime|[Zz]eit|[Hh]eure|[Hh]ora|\b[Oo]ra |[Tt]ijd|[Cc]zas)[\p{L}\s.()-]*?)?\s*(\d{4})?$/u;
/** Syslog and Open5GS leave the year out. A leap year has every date that they may name. */
const ANY_YEAR = 2000;
const LEAP_DAY_MS = Date.UTC(ANY_YEAR, 1, 29);
const WITHOUT_YEAR = "a date with no year";

const withoutWeekday = (text: string): string => text.replace(WEEKDAY, "").trim();

/** The two numbers of a date such as 03/04/2026, which does not say which is the day. */
export function ambiguousDateOf(text: string): readonly [number, number] | undefined {
  const match = EITHER_ORDER.exec(withoutWeekday(text));
  return match === null ? undefined : [Number(match[1]), Number(match[2] ?? match[3])];
}

function monthOf(word: string): number {
  return word.length < 3 ? 0 : MONTHS.findIndex((name) => name.startsWith(word.toLowerCase())) + 1;
}

const wordsOf = (date: string): string[] => date.split(/[\s,./-]+/).filter(Boolean);

function partsOf(text: string, order: DateOrder): number[] {
  const words = wordsOf(text);
  const numbers = words.map((word) => Number(word.replace(/(?<=\d)(st|nd|rd|th)$/, "")));
  const [a = NaN, b = NaN, c = NaN] = numbers;
  const named = words.findIndex((word) => monthOf(word) > 0);
  const month = monthOf(words[named] ?? "");
  if (words.length === 2 && named >= 0) return [ANY_YEAR, month, named === 0 ? b : a];
  if (words.length === 2 && EITHER_ORDER.test(text)) {
    return order === "mdy" ? [ANY_YEAR, a, b] : [ANY_YEAR, b, a];
  }
  if (words.length !== 3) return [];
  if (a > 31) return [a, named === 1 ? month : b, c];
  if (named >= 0) return [c, month, named === 0 ? b : a];
  return order === "mdy" ? [c, a, b] : [c, b, a];
}

let lastDate = { key: "", ms: NaN };

/** NaN for what is no date. Rows mostly share their date with the row before. */
function dateMsOf(text: string, order: DateOrder): number {
  if (lastDate.key !== order + text) {
    const [year = NaN, month = NaN, day = NaN] = partsOf(text, order);
    const date = new Date(Date.UTC(year < 100 ? year + 2000 : year, month - 1, day));
    const exists = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
    lastDate = { key: order + text, ms: exists ? date.getTime() : NaN };
  }
  return lastDate.ms;
}

/**
 * A date, a time of day or both, as logs, databases and spreadsheets write them. `Date.parse`
 * would depend on the machine's zone, drop microseconds and guess at what it does not know.
 */
export function parseTimestamp(written: string, order: DateOrder): Timestamp | undefined {
  const text = withoutWeekday(
    written
      .replace(COMPACT, "$1-$2-$3 $4:$5:$6")
      .replace(/(?<=\/\d{4}):|(?<=\d)T(?=\d)| at /i, " "),
  );
  const clock = CLOCK.exec(text);
  if (clock === null) {
    const ms = dateMsOf(text, order);
    // Alone, 3/4 could as well be a fraction.
    return Number.isNaN(ms) || /^\d+\/\d+$/.test(text)
      ? undefined
      : { ms, kind: "a date with no zone" };
  }
  const [whole, hours, minutes, seconds, fraction = "0", half, utc, sign, zoneH, zoneMin] = clock;
  const [, zoneName, year = ""] = ZONE_AND_YEAR.exec(text.slice(clock.index + whole.length)) ?? [];
  const isWhole = clock.index + whole.length === text.length || zoneName !== undefined || year;
  const date = `${text.slice(0, clock.index)}${year}`.trim();
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  if (!isWhole || Number(hours) > (half ? 12 : 24) || Number(minutes) > 59) return undefined;
  // Alone, 12:30 could as well be minutes and seconds.
  if (Number(seconds) > 60 || (date === "" && seconds === undefined && !half)) return undefined;

  const offsetMin = (sign === "-" ? -1 : 1) * (Number(zoneH ?? 0) * 60 + Number(zoneMin ?? 0));
  const wholeSeconds = (hour * 60 + Number(minutes) - offsetMin) * 60 + Number(seconds ?? 0);
  const clockMs = wholeSeconds * 1_000 + Number(`0.${fraction}e3`);
  if (date === "") return { ms: clockMs, kind: TIME_OF_DAY };
  const ms = dateMsOf(date, order) + clockMs;
  if (Number.isNaN(ms)) return undefined;
  if (wordsOf(date).length === 2) {
    return { ms, kind: zoneName ? `${WITHOUT_YEAR} in ${zoneName.toUpperCase()}` : WITHOUT_YEAR };
  }
  if (utc !== undefined || sign !== undefined) return { ms, kind: "a date with a UTC offset" };
  return { ms, kind: zoneName ? `a date in ${zoneName.toUpperCase()}` : "a date with no zone" };
}

/** Whether dates with no year may span a leap day, or the turn of the year. */
export function yearMatters(kind: string, leastMs: number, mostMs: number): boolean {
  return kind.startsWith(WITHOUT_YEAR) && leastMs < LEAP_DAY_MS && mostMs >= LEAP_DAY_MS + DAY_MS;
}

export const TIME_OF_DAY = "a time of day";

/** Times of day that jump by more than this between rows have most likely passed midnight. */
export const MIDNIGHT_JUMP_MS = DAY_MS * 0.75;
/** A smaller step back may be one too, or the file is just not sorted. */
export const DOUBTFUL_STEP_BACK_MS = DAY_MS / 24;
