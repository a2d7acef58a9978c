import { z } from "zod";
import { duration, formatDuration, share } from "../../kernel/units.js";
import { limits } from "../limits.js";
import { show } from "../source/suggest.js";

/** Why `name` cannot name a scenario, variant or group, which end up in paths and labels. */
export function nameProblem(name: string): string | undefined {
  if (name.length > limits.nameLength) {
    return `a name has at most ${limits.nameLength} characters; shorten it`;
  }
  if (/^[\p{L}\p{N}][\p{L}\p{M}\p{N} _.+-]*(?<! )$/u.test(name)) return undefined;
  return `${show(name)} is not a name; start with a letter or digit, and go on with those, spaces and - _ . +`;
}

export const name = z.string().superRefine((text, context) => {
  const message = nameProblem(text);
  if (message !== undefined) context.addIssue({ code: "custom", message });
});

export const apn = z
  .string()
  .max(63)
  .regex(/^[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*$/, "expected an APN such as internet or iot.example")
  .transform((text) => text.toLowerCase());

/** Digits that may be written with or without quotes. */
export function digits(pattern: RegExp, error: string): z.ZodType<string, string | number> {
  return z
    .union([z.string(), z.number()], { error })
    .transform(String)
    .refine((text) => pattern.test(text), error);
}

/** Refuses a finite duration past the longest run. */
export function bounded<Schema extends z.ZodType<number>>(schema: Schema): Schema {
  return schema.refine(
    (ms) => ms === Infinity || ms <= limits.durationMs,
    `is longer than the limit of ${formatDuration(limits.durationMs)}`,
  );
}

export const impairmentKeys = {
  delay: bounded(duration).optional().describe("Added delay, one way."),
  jitter: bounded(duration).optional().describe("Further delay, uniform from 0 to this."),
  loss: share.optional().describe("The share of messages lost, such as 0.01 or 1%."),
};
