import { z } from "zod";
import { duration, rate, wholeNumberOrUnlimited } from "../api.js";

export const WINDOW_S_MAX = 86_400;

const fixedWindow = duration.refine((ms) => ms % 1_000 === 0 && ms <= WINDOW_S_MAX * 1_000, {
  error: "SIB14 carries whole seconds, from 0s to 24h",
});

export const options = z.strictObject({
  window: fixedWindow
    .optional()
    .describe(
      "Devices return within this time. 0s is as published; by default the MME paces them.",
    ),
  normalRate: rate
    .optional()
    .describe("The load that pacing leaves room for at each MME; by default it is measured."),
  quiet: duration.prefault("2s").describe("The MME has recovered after this long with no reject."),
  quietAgain: duration
    .prefault("10s")
    .describe("The same, after a release that brought the congestion back."),
  releases: wholeNumberOrUnlimited(1, 1_000_000)
    .prefault("unlimited")
    .describe("How often each MME releases at most."),
});

export type Options = z.output<typeof options>;
