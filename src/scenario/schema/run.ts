import { z } from "zod";
import { duration, positiveDurationOrUnlimited, wholeNumber } from "../../kernel/units.js";
import { bounded, name } from "./values.js";

/** The keys that all variants share. */
export const headerKeys = {
  version: z.literal(1, "expected 1, the only version so far").default(1),
  name: name.optional().describe("By default, the name of the file."),
  seed: wholeNumber(0, Number.MAX_SAFE_INTEGER).default(1).describe("Decides every random draw."),
};

export const runKeys = {
  description: z.string().max(2_000).optional().describe("What the scenario shows."),
  duration: bounded(positiveDurationOrUnlimited).describe(
    "Requests fall due for this long; unlimited runs until it is stopped.",
  ),
  drain: bounded(duration)
    .prefault("2s")
    .describe("Requests under way then get up to this long to end."),
  sampleEvery: bounded(duration)
    .refine((ms) => ms >= 1, "must be at least 1ms")
    .optional()
    .describe("The step of the time series."),
};

export const SCENARIO_KEYS = [
  ...Object.keys(headerKeys),
  ...Object.keys(runKeys),
  ...["network", "mme", "shield", "hss", "gateway"],
  ...["devices", "schemes", "faults", "thresholds", "variants"],
];
