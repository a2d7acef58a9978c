import { z } from "zod";
import { duration, positiveDuration, wholeNumber } from "../../kernel/units.js";
import { PRIORITIES, PROCEDURES } from "../../nodes/settings.js";
import { apn, bounded } from "../schema/values.js";
import type { Shape } from "./shape.js";

const procedure = z
  .enum(PROCEDURES)
  .describe("The procedure. A trigger comes from the app server.");

/** The keys of every traffic entry, whatever its shape. */
export const entryKeys = z.strictObject({
  do: procedure.optional(),
  at: bounded(duration).prefault("0s").describe("When the window starts."),
  over: bounded(positiveDuration)
    .optional()
    .describe("How long the window lasts. By default, until the next one or the end of the run."),
  every: bounded(duration)
    .refine((ms) => ms >= 1, "must be at least 1ms")
    .optional()
    .describe("The window starts again this often."),
  times: wholeNumber(1, 1_000_000)
    .optional()
    .describe("With every: the number of windows. By default they go on to the end."),
  whenBusy: z
    .enum(["other", "skip"])
    .optional()
    .describe("If the device whose turn it is is busy: take any free one, or skip the request."),
  priority: z.enum(PRIORITIES).optional().describe("In place of the group's."),
  apn: apn.optional().describe("For the PDN and bearer procedures, in place of the group's."),
});

export type EntryKeys = z.output<typeof entryKeys>;

export function entrySchema(name: string, shape: Shape): z.ZodType<EntryKeys> {
  return entryKeys.extend({
    do: shape.namesProcedures ? procedure.optional() : procedure,
    shape: z.literal(name).describe(shape.summary),
    ...shape.keys,
  });
}
