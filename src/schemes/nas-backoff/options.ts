import { z } from "zod";
import {
  BARRING_FACTORS,
  BARRING_TIMES_S,
  duration,
  durationOrUnlimited,
  EXTENDED_WAIT_TIME_S_MAX,
  formatDuration,
  OVERLOAD_ACTIONS,
  parseDurationMs,
  positiveDuration,
  positiveDurationOrUnlimited,
  share,
  wholeNumber,
} from "../api.js";

const LIST_LENGTH_MAX = 100;

/** A range that each device's value is drawn from. One duration stands for both ends. */
function spread(least: string, most: string, { mayBeUnlimited = false } = {}) {
  const [leastMs = 0, mostMs = 0] = [least, most].map(parseDurationMs);
  const end = (mayBeUnlimited ? durationOrUnlimited : duration).refine(
    (ms) => ms === Infinity || (ms >= leastMs && ms <= mostMs),
    `the timer carries from ${least} to ${most}`,
  );
  const range = z
    .strictObject({ min: end, max: end })
    .refine(({ min, max }) => min <= max, "min is longer than max; swap them")
    .refine(({ min, max }) => min === max || max < Infinity, "a range cannot end at unlimited");
  const error = `expected a duration from ${least} to ${most}, or { min: 10s, max: 1min }`;
  return z
    .union([end, range], { error })
    .transform((value) => (typeof value === "number" ? { min: value, max: value } : value))
    .prefault({ min: "15min", max: "30min" });
}

const apns = z.array(z.string()).min(1).max(LIST_LENGTH_MAX).optional();

const forcedTime = z.strictObject({
  at: duration.prefault("0s").describe("When it begins."),
  for: positiveDurationOrUnlimited.prefault("unlimited").describe("How long it lasts."),
  apns: apns.describe("Only these APNs are congested, and the cells are not told."),
});

const when = z
  .enum(["congested", "always"])
  .describe("While all of the cell's MMEs are congested, or for the whole run.");

const barring = z
  .strictObject({
    factor: share
      .refine(
        (factor) => BARRING_FACTORS.some((step) => step === factor),
        `SIB2 carries one of ${BARRING_FACTORS.join(", ")}`,
      )
      .describe("The share of accesses that passes."),
    time: positiveDuration
      .refine(
        (ms) => BARRING_TIMES_S.some((step) => step * 1_000 === ms),
        `SIB2 carries one of ${BARRING_TIMES_S.map((step) => `${step}s`).join(", ")}`,
      )
      .prefault("4s")
      .describe("A barred device waits for 0.7 to 1.3 times this."),
    highPriority: z.boolean().default(false).describe("Bars access classes 11 to 15 too."),
  })
  .refine(({ factor, highPriority }) => !highPriority || factor === 0, {
    error: "SIB2 can bar high priority only with factor: 0",
  })
  .optional();

const acb = z
  .strictObject({
    signalling: barring.describe("For attaches, tracking area updates and detaches."),
    data: barring.describe("For service requests."),
    emergency: z.boolean().default(false).describe("Bars emergency calls."),
    when: when.default("always"),
  })
  .refine(
    ({ signalling, data, emergency }) => emergency || (signalling ?? data) !== undefined,
    "bars nothing; add signalling: { factor: 0.5 }, data or emergency",
  );

const eab = z.strictObject({
  classes: z
    .array(wholeNumber(0, 9))
    .min(1)
    .max(10)
    .default([0, 1, 2, 3, 4, 5, 6, 7, 8, 9])
    .describe("The access classes whose low-priority devices are barred."),
  category: z
    .enum(["a", "b", "c"])
    .default("a")
    .describe("a: all such devices. b: those that roam. c: those outside their preferred PLMN."),
  rotateEvery: positiveDuration
    .refine((ms) => ms >= 100, `must be ${formatDuration(100)} or more`)
    .optional()
    .describe("Moves the bitmap on by one class this often, so that each class gets its turn."),
  when: when.default("congested"),
});

const overloadStart = z.strictObject({
  action: z
    .enum(OVERLOAD_ACTIONS)
    .default("reject-delay-tolerant-access")
    .describe("Which connections the eNodeBs reject."),
  reductionPercent: wholeNumber(1, 99)
    .optional()
    .describe("The share of the named traffic to reject; all of it by default."),
  extendedWait: spread("1s", `${EXTENDED_WAIT_TIME_S_MAX}s`).describe(
    "What a rejected low-priority device is told to wait.",
  ),
});

export const options = z.strictObject({
  queueWait: durationOrUnlimited
    .optional()
    .describe("Congested while a request would queue for longer; by default half the queue or 1s."),
  forced: z
    .array(forcedTime)
    .max(LIST_LENGTH_MAX)
    .default([])
    .describe("Times at which the MME is congested whatever its load."),
  reject: z
    .enum(["low", "normal", "none"])
    .default("low")
    .describe("The highest priority that a congested MME rejects."),
  apns: apns.describe("Reject only the requests for these APNs, with T3396."),
  t3346: spread("2s", "186min").describe(
    "The back-off for attaches, updates and service requests.",
  ),
  t3396: spread("2s", "72h", { mayBeUnlimited: true }).describe("The back-off for one APN."),
  overloadStart: overloadStart.optional().describe("Send Overload Start while congested."),
  eab: eab.optional().describe("Extended access barring."),
  acb: acb.optional().describe("Access class barring with a fixed factor."),
});

export type Options = z.output<typeof options>;
