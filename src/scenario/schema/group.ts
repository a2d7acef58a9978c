import { z } from "zod";
import {
  duration,
  formatDuration,
  parseDurationMs,
  positiveDurationOrUnlimited,
  share,
  wholeNumber,
} from "../../kernel/units.js";
import { PRIORITIES, RESTRAINTS } from "../../nodes/settings.js";
import { limits } from "../limits.js";
import { transmissions } from "./network.js";
import { apn, bounded, digits } from "./values.js";
import { type TimerName, timersMs } from "../../protocol/timers.js";

const CELLS = "expected a list of cells and ranges, such as [1, 4-7]";

const cellRange = z.union([z.int(), z.string()], { error: CELLS }).transform((value, context) => {
  const [, first, last = first] = /^(\d+)(?: *- *(\d+))?$/.exec(String(value)) ?? [];
  if (Number(first) <= Number(last)) return { first: Number(first), last: Number(last) };
  context.addIssue({ code: "custom", message: CELLS });
  return z.NEVER;
});

const MOVE_EVERY = "expected a duration of 10ms or more, such as 100min, or never";

const moveEvery = z
  .string({ error: MOVE_EVERY })
  .transform((text) => (text === "never" ? Infinity : (parseDurationMs(text) ?? 0)))
  .refine((ms) => ms >= 10, MOVE_EVERY);

/** A shorter timer could make a device loop within one instant. */
const TIMER_MS_MIN = 10;
const TOO_SHORT = `must be ${formatDuration(TIMER_MS_MIN)} or more`;

const timer = (name: TimerName, use: string) =>
  bounded(duration)
    .refine((ms) => ms >= TIMER_MS_MIN, TOO_SHORT)
    .prefault(formatDuration(timersMs[name]))
    .describe(use);

const timers = z
  .strictObject({
    t3410: timer("T3410", "How long an attach waits for its answer."),
    t3411: timer("T3411", "The pause before another attempt."),
    t3417: timer("T3417", "How long a service request waits for its answer."),
    t3402: timer("T3402", "The pause after five failed attaches or updates."),
    jitter: share
      .refine((part) => part <= 0.9, "must be 90% or less")
      .prefault("0%")
      .describe("Each run of these timers is longer or shorter by up to this share."),
  })
  .transform(({ t3410, t3411, t3417, t3402, jitter }) => ({
    T3410: t3410,
    T3411: t3411,
    T3417: t3417,
    T3402: t3402,
    jitter,
  }));

export const groupSchema = z.strictObject({
  count: wholeNumber(0, limits.devices)
    .optional()
    .describe("Devices in the group. With subscribers, all of them by default."),
  priority: z
    .enum(PRIORITIES)
    .default("normal")
    .describe("Delay-tolerant machines have low priority."),
  start: z
    .enum(["idle", "detached"])
    .optional()
    .describe("Idle devices are registered already. A group that attaches starts detached."),
  // Each entry is checked against its own shape.
  traffic: z.unknown().optional(),
  retries: wholeNumber(0, 1_000_000)
    .optional()
    .describe("Further attempts after a NAS failure or time-out."),
  deadline: bounded(positiveDurationOrUnlimited)
    .prefault("unlimited")
    .describe("A request that takes longer fails."),
  lateAfter: bounded(positiveDurationOrUnlimited)
    .optional()
    .describe("A success that takes longer is late: 5s by default, unlimited for low priority."),
  hold: bounded(duration)
    .prefault("0ms")
    .describe("How long a connection stays up after its procedure."),
  trustPlainBackoff: z
    .boolean()
    .default(false)
    .describe("Obey the T3346 of a reject that is not integrity protected."),
  timers: timers.optional().describe("NAS timers, in place of the standard's."),
  ignores: z
    .array(z.enum(RESTRAINTS), { error: "expected a list such as [backoff, wait, barring]" })
    .max(RESTRAINTS.length)
    .optional()
    .describe("backoff is T3346 and T3396; wait, the RRC wait times; barring, ACB and EAB."),
  rebootAfter: bounded(positiveDurationOrUnlimited)
    .refine((ms) => ms >= TIMER_MS_MIN, TOO_SHORT)
    .prefault("unlimited")
    .describe("With no accept or reject for this long, a device forgets all and attaches again."),
  provisioned: z.boolean().default(true).describe("false for SIMs that the HSS does not know."),
  imsi: digits(/^\d{6,15}$/, "expected an IMSI of 6 to 15 digits, such as 001010000000001")
    .optional()
    .describe("The first IMSI; the others count up from it."),
  subscribers: z
    .string()
    .min(1)
    .optional()
    .describe("A CSV file of IMSIs and keys, such as srsepc's user_db.csv."),
  cells: z
    .array(cellRange, { error: CELLS })
    .min(1)
    .max(limits.cells)
    .optional()
    .describe("The cells in which the devices start, such as [1, 4-7]. All by default."),
  apn: apn.optional().describe("The APN of the default bearer."),
  roaming: z
    .enum(["home", "preferred", "other"])
    .default("home")
    .describe("Decides which categories of extended access barring bind the devices."),
  transmissions: transmissions.optional().describe("In place of the radio's."),
  moveEvery: moveEvery
    .prefault("never")
    .describe("Each device walks to a random neighbouring cell this often."),
});

export type GroupKeys = z.output<typeof groupSchema>;
