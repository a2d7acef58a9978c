import { z } from "zod";
import {
  duration,
  formatDuration,
  type NetworkSettings,
  positiveDuration,
  wholeNumber,
} from "../api.js";
import { BACKOFF_RULES } from "./backoff.js";

/** A request is held this long at most on each side of its point, so it is answered within T3417. */
export const HOLD_MS_MAX = 2_000;
const UES_MAX = 2_000_000;
const BOUND_MAX = 1_000_000;
const STEP_MS_MIN = 10;
/** What the default limit leaves of the MME's capacity is for phones and for uneven links. */
const CAPACITY_SHARE = 0.9;
/** Retries that all came in one instant would jam a contended radio, for phones too. */
const DEFAULT_SHARES = {
  contention: { guardOfStep: 0.9, spreadOfGuard: 0.75 },
  ideal: { guardOfStep: 0.25, spreadOfGuard: 0 },
} as const;

const span = z.strictObject({
  at: duration.prefault("0s").describe("When it begins, within each period."),
  for: positiveDuration.describe("How long it lasts."),
});

const intervals = z.strictObject({
  every: positiveDuration.describe("The period with which the intervals repeat."),
  grant: span.optional().describe("When the group may connect; by default, unless forbidden."),
  forbidden: span.optional().describe("When it may not, even for a request of normal priority."),
});

export const options = z.strictObject({
  limit: wholeNumber(1, UES_MAX)
    .optional()
    .describe("The most UEs connected to one MME at a time point; by default, from its capacity."),
  step: positiveDuration
    .refine(
      (ms) => Number.isInteger(ms) && ms >= STEP_MS_MIN,
      `must be whole milliseconds, and ${STEP_MS_MIN}ms at least`,
    )
    .prefault("1s")
    .describe("From one time point to the next: the unit of back-off."),
  guard: positiveDuration
    .optional()
    .describe("How long before a point its requests are collected; by default, from the radio."),
  spread: duration
    .optional()
    .describe("Retries start at random within this much of the guard; by default, from the radio."),
  window: positiveDuration
    .optional()
    .describe("How long a granted device may stay connected; half a step by default."),
  detach: z
    .enum(["connected", "all"])
    .default("connected")
    .describe("Whom the end of the window detaches. With all, an idle device is paged for it."),
  backoff: z
    .enum(BACKOFF_RULES)
    .default("bounded-fibonacci")
    .describe("How many steps a device waits after each reject at a point."),
  bound: wholeNumber(1, BOUND_MAX)
    .default(32)
    .describe("The longest wait of the bounded and random rules, in steps."),
  order: z
    .enum(["count", "deadline", "arrival"])
    .default("count")
    .describe("Who goes first: the most often rejected, the nearest deadline, or the earliest."),
  intervals: z
    .record(z.string(), intervals)
    .default({})
    .describe("Grant and forbidden intervals, by group. Other groups may always connect."),
  background: z
    .strictObject({
      min: wholeNumber(0, UES_MAX).describe("The fewest."),
      max: wholeNumber(0, UES_MAX).describe("The most."),
    })
    .optional()
    .describe("An idealisation: further connected phones, drawn uniformly at each point."),
});

export type Options = z.output<typeof options>;
export type Intervals = z.output<typeof intervals>;

/** The options, with the defaults that follow from the network filled in. */
export interface Settings extends Options {
  readonly limit: number;
  readonly guard: number;
  readonly spread: number;
  readonly window: number;
}

/**
 * Phones that hold their connections cost the MME no work, so they get places on top: otherwise
 * they could keep machines away from an idle MME for ever.
 */
function defaultLimit({ mme, mmes, groups }: NetworkSettings, stepMs: number): number {
  const countOf = (some: typeof groups) => some.reduce((sum, { count }) => sum + count, 0);
  if (mme.capacityPerSecond === Infinity) return Math.max(1, countOf(groups));
  const served = (CAPACITY_SHARE * mme.capacityPerSecond * Math.min(stepMs, HOLD_MS_MAX)) / 1_000;
  const holding = groups.filter(({ priority, holdMs }) => priority !== "low" && holdMs > 0);
  return Math.max(1, Math.floor(served)) + Math.ceil(countOf(holding) / mmes.length);
}

export function settingsOf(chosen: Options, network: NetworkSettings): Settings {
  const { guardOfStep, spreadOfGuard } = DEFAULT_SHARES[network.radio.model];
  const guard = chosen.guard ?? Math.min(HOLD_MS_MAX, guardOfStep * chosen.step);
  return {
    ...chosen,
    limit: chosen.limit ?? defaultLimit(network, chosen.step),
    guard,
    spread: chosen.spread ?? spreadOfGuard * guard,
    window: chosen.window ?? chosen.step / 2,
  };
}

function faultOfIntervals({ every, grant, forbidden }: Intervals, { step, guard }: Settings) {
  if (grant === undefined && forbidden === undefined) return "give grant, forbidden or both";
  if ([grant, forbidden].some((each) => each && (each.at >= every || each.for > every))) {
    return `an interval must begin within every (${formatDuration(every)}) and be no longer; raise every`;
  }
  if (grant && forbidden) {
    const apartMs = (forbidden.at - grant.at + every) % every;
    if (apartMs < grant.for || apartMs + forbidden.for > every) {
      return "grant and forbidden overlap; move or shorten one";
    }
  }
  if ((grant?.for ?? every - (forbidden?.for ?? 0)) >= step + guard) return undefined;
  return `the group needs ${formatDuration(step + guard)} (step and guard) to be sure of a time point; give it longer to connect`;
}

/** Why the settings cannot work, and the fix. */
export function faultOf(settings: Settings, { groups }: NetworkSettings): string | undefined {
  const { limit, step, guard, spread, window, background } = settings;
  const named = (key: "step" | "guard" | "spread" | "window") =>
    `${key} (${formatDuration(settings[key])})`;
  if (guard >= step) return `${named("guard")} must be shorter than ${named("step")}`;
  if (guard > HOLD_MS_MAX) {
    return `${named("guard")} would let service requests time out; use ${formatDuration(HOLD_MS_MAX)} at most`;
  }
  if (spread >= guard) return `${named("spread")} must be shorter than ${named("guard")}`;
  if (window > step) return `${named("window")} must be no longer than ${named("step")}`;
  if (background && background.min > background.max) {
    return "background.min is above background.max; swap them";
  }
  if (background && background.min >= limit) {
    return `background.min leaves machines no place; lower it, or raise limit (${limit})`;
  }
  const machines = groups.filter(({ priority }) => priority === "low").map(({ name }) => name);
  for (const [group, each] of Object.entries(settings.intervals)) {
    const fault = machines.includes(group)
      ? faultOfIntervals(each, settings)
      : `name a group with priority: low (${machines.join(", ") || "there is none"})`;
    if (fault !== undefined) return `intervals.${group}: ${fault}`;
  }
  return undefined;
}
