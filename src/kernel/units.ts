import { z } from "zod";

const MS_PER_UNIT = new Map([
  ["us", 0.001],
  ["ms", 1],
  ["s", 1_000],
  ["min", 60_000],
  ["h", 3_600_000],
  ["d", 86_400_000],
]);

const NUMBER = String.raw`(\d+(?:\.\d*)?|\.\d+)`;
const UNIT = `(${[...MS_PER_UNIT.keys()].join("|")})`;
const DURATION = new RegExp(`^${NUMBER} *${UNIT}$`);
const RATE = new RegExp(`^${NUMBER} */ *${UNIT}$`);
const PERCENT = new RegExp(`^${NUMBER} *%$`);
const PLAIN = new RegExp(`^${NUMBER}$`);

/** Takes off the binary noise of a product: 1.1 s is 1100 ms, not 1100.0000000000002. */
function tidy(value: number): number | undefined {
  return Number.isFinite(value) ? Number(value.toPrecision(15)) : undefined;
}

/** `1.5s` as 1500. Zero needs no unit. */
export function parseDurationMs(text: string): number | undefined {
  if (text === "0") return 0;
  const [, amount, unit = ""] = DURATION.exec(text) ?? [];
  return tidy(Number(amount) * (MS_PER_UNIT.get(unit) ?? NaN));
}

/** `600/min` as 10. Zero needs no unit. */
export function parseRatePerSecond(text: string): number | undefined {
  if (text === "0") return 0;
  const [, amount, unit = ""] = RATE.exec(text) ?? [];
  return tidy((Number(amount) * 1_000) / (MS_PER_UNIT.get(unit) ?? NaN));
}

/** `5%` or `0.05` as 0.05. */
export function parseShare(text: string): number | undefined {
  const percent = PERCENT.exec(text)?.[1];
  const value = percent === undefined ? Number(text || NaN) : Number(percent) / 100;
  return value >= 0 && value <= 1 ? tidy(value) : undefined;
}

/** In the largest unit that keeps it short: `90s`, `2h`. */
export function formatDuration(ms: number): string {
  if (ms === Infinity) return "unlimited";
  for (const [unit, msPerUnit] of [...MS_PER_UNIT].reverse()) {
    const amount = ms / msPerUnit;
    if (amount >= 1 && (msPerUnit <= 1_000 || Number.isInteger(amount))) {
      return `${Number(amount.toFixed(3))}${unit}`;
    }
  }
  return `${ms}ms`;
}

interface Quantity {
  readonly parse: (text: string) => number | undefined;
  /** For editors, through the JSON Schema. */
  readonly pattern: RegExp;
  /** Completes "expected ...". */
  readonly expected: string;
  /** What a bare number most likely meant. */
  readonly withUnit: (amount: string) => string;
}

function quantity({ parse, pattern, expected, withUnit }: Quantity, unlimited = false) {
  const wanted = `expected ${expected}${unlimited ? ", or unlimited" : ""}`;
  const text = z.string().meta({ pattern: `${pattern.source}${unlimited ? "|^unlimited$" : ""}` });
  return z.union([text, z.number()], { error: wanted }).transform((input, context) => {
    const written = String(input).trim();
    const value = unlimited && written === "unlimited" ? Infinity : parse(written);
    if (value !== undefined) return value;
    const message = PLAIN.test(written)
      ? `${written} needs a unit: write ${withUnit(written)}`
      : `${wanted}, not ${JSON.stringify(written)}`;
    context.addIssue({ code: "custom", message });
    return z.NEVER;
  });
}

const DURATIONS: Quantity = {
  parse: parseDurationMs,
  pattern: DURATION,
  expected: "a duration such as 5ms, 1.5s, 30min, 2h or 7d",
  withUnit: (amount) => `${amount}s or ${amount}ms`,
};

const RATES: Quantity = {
  parse: parseRatePerSecond,
  pattern: RATE,
  expected: "a rate such as 100/s, 600/min or 50/h",
  withUnit: (amount) => `${amount}/s or ${amount}/min`,
};

// Give these a default as users would write it: `duration.prefault("5ms")`.

/** `1.5s`, as milliseconds. */
export const duration = quantity(DURATIONS);
export const positiveDuration = duration.refine((ms) => ms > 0, "must be longer than 0ms");
/** `unlimited` gives Infinity, here and below. */
export const durationOrUnlimited = quantity(DURATIONS, true);
export const positiveDurationOrUnlimited = durationOrUnlimited.refine(
  (ms) => ms > 0,
  "must be longer than 0ms",
);

/** `600/min`, per second. */
export const rate = quantity(RATES);
export const positiveRate = rate.refine((perSecond) => perSecond > 0, "must be more than 0/s");
export const rateOrUnlimited = quantity(RATES, true);

/** `0.05` or `5%`, from 0 to 1. */
export const share = quantity({
  parse: parseShare,
  pattern: PERCENT,
  expected: "a share from 0 to 1, or from 0% to 100%",
  withUnit: (amount) => `a share from 0 to 1, or ${Number(amount) <= 100 ? amount : 5}%`,
});

/** A whole number from `min` to `max`. */
export function wholeNumber(min: number, max: number): z.ZodInt {
  const error = `expected a whole number from ${min} to ${max}`;
  return z.int({ error }).min(min, { error }).max(max, { error });
}

export function wholeNumberOrUnlimited(
  min: number,
  max: number,
): z.ZodType<number, number | "unlimited"> {
  const error = `expected a whole number from ${min} to ${max}, or unlimited`;
  return z
    .union([z.int().min(min, { error }).max(max, { error }), z.literal("unlimited")], { error })
    .transform((value) => (value === "unlimited" ? Infinity : value));
}
