// The keys of anything that serves a queue: an MME, the HSS or the gateway.
import { z } from "zod";
import { parseDurationMs, rateOrUnlimited, wholeNumber } from "../../kernel/units.js";
import { limits } from "../limits.js";

export const capacity = rateOrUnlimited
  .refine((perSecond) => perSecond > 0, "must be more than 0/s")
  .refine(
    (perSecond) => perSecond === Infinity || perSecond <= limits.ratePerSecond,
    `is more than the limit of ${limits.ratePerSecond}/s; write unlimited for no limit`,
  );

const QUEUE = `expected a number of messages up to ${limits.queueLength}, a time such as 0.4s, or unlimited`;

export const queue = z
  .union([z.number(), z.string()], { error: QUEUE })
  .transform((value, context): { messages: number } | { ms: number } => {
    if (value === "unlimited") return { messages: limits.queueLength };
    const ms = typeof value === "string" ? parseDurationMs(value) : undefined;
    if (ms !== undefined) return { ms };
    const messages = wholeNumber(0, limits.queueLength).safeParse(
      /^\d+$/.test(String(value)) ? Number(value) : NaN,
    ).data;
    if (messages !== undefined) return { messages };
    context.addIssue({ code: "custom", message: QUEUE });
    return z.NEVER;
  });

/** A queue that is given as a time holds that much of the capacity. */
export function queueLengthOf(written: z.output<typeof queue>, capacityPerSecond: number): number {
  const length =
    "messages" in written
      ? written.messages
      : Math.ceil(Math.round(written.ms * capacityPerSecond) / 1_000 || 0);
  return Math.min(length, limits.queueLength);
}
