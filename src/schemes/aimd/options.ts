import { z } from "zod";
import {
  duration,
  hasShield,
  type NetworkSettings,
  positiveDuration,
  positiveRate,
  type RequestKind,
  share,
  wholeNumber,
} from "../api.js";

const COUNT_MAX = 10_000_000;
/** Settling in γ slots needs σ = 16 / γ, whatever the number of cells. */
const SETTLING_GAIN = 16;
const PUBLISHED = { threshold: 80, settlingSlots: 80 };
const DEFAULT = { settlingMs: 1_000, lookAheadMs: 50, ceiling: 2, thresholdSecondsMax: 0.2 };

const remedy = (does: string) =>
  z.boolean().optional().describe(`${does} On by default, off as published.`);

export const commonKeys = {
  profile: z
    .enum(["default", "published"])
    .default("default")
    .describe("With the remedies for a real network, or as in the paper. Other keys override it."),
  classOne: z
    .strictObject({
      devices: wholeNumber(0, COUNT_MAX).default(0).describe("How many there are in a cell."),
      activity: share.default(0).describe("The chance that an idle one gets a request in a slot."),
      target: share
        .refine((chance) => chance > 0, "must be more than 0")
        .default(0.7)
        .describe("The chance of access in a slot that barring keeps for them."),
      factor: share.optional().describe("Their barring factor, in place of the derived one."),
    })
    .prefault({})
    .describe("What the eNodeB assumes of the normal-priority devices."),
};

export const barringKeys = {
  backlog: z
    .enum(["estimated", "exact"])
    .optional()
    .describe("Estimated by the eNodeB or, as published, told by the swarm (an idealisation)."),
  estimateScale: z
    .number()
    .min(0.01)
    .max(100)
    .default(1)
    .describe("Multiplies the device counts that the eNodeB works with, to study wrong estimates."),
};

export const loopKeys = {
  threshold: wholeNumber(0, COUNT_MAX)
    .optional()
    .describe("The queue length to hold: a fifth of the queue by default, 80 as published."),
  settling: positiveDuration
    .optional()
    .describe("The settling time, from which both gains follow: 1s, or 80 slots as published."),
  capacity: positiveRate.optional().describe("What the MME is assumed to serve; mme.capacity."),
  learnCapacity: remedy("Measures the capacity, so that the assumed one is only a first guess."),
  lookAhead: duration
    .optional()
    .describe("Judges the queue by where it will be this much later: 50ms, or 0ms as published."),
  ceiling: z
    .union([z.number().min(1), z.literal("unlimited").transform(() => Infinity)], {
      error: "expected a number of 1 or more, or unlimited",
    })
    .optional()
    .describe(
      "Caps a cell's allowance at this many times its share: 2, or unlimited as published.",
    ),
  countBusyCells: remedy("Shares the capacity among the cells that want it, not among all."),
  silenceRule: remedy("Takes missing feedback for congestion after five slots."),
  restWhenQuiet: remedy("Stops the feedback while there is no load, and says so."),
  feedbackErrors: share.default(0).describe("The chance that an eNodeB reads the bit wrongly."),
};

type Parsed<Keys extends z.ZodRawShape> = z.output<z.ZodObject<Keys>>;
export type CommonOptions = Parsed<typeof commonKeys>;
export type BarringOptions = CommonOptions & Parsed<typeof barringKeys>;
export type LoopOptions = CommonOptions & Parsed<typeof loopKeys>;

/** Devices of normal priority are barred only where `classOne` asks for it. */
export function canHoldBack({ priority }: RequestKind, { classOne }: CommonOptions): boolean {
  const { factor, devices, activity } = classOne;
  const barsClassOne = factor === undefined ? devices * activity > 0 : factor < 1;
  return priority === "low" || (priority === "normal" && barsClassOne);
}

export function usesExactBacklog({ backlog, profile }: BarringOptions): boolean {
  return backlog === undefined ? profile === "published" : backlog === "exact";
}

/** The options of the feedback loop with the profile's values filled in. Rates are per slot. */
export interface LoopSettings {
  readonly threshold: number;
  /** In a shield nothing is known of the MME, and the threshold is this many slots of its work. */
  readonly thresholdSlots: number | undefined;
  readonly settlingSlots: number;
  /** σ. */
  readonly decrease: number;
  readonly capacity: number;
  readonly lookAheadSlots: number;
  readonly ceiling: number;
  readonly learnCapacity: boolean;
  readonly countBusyCells: boolean;
  readonly silenceRule: boolean;
  readonly restWhenQuiet: boolean;
  readonly feedbackErrors: number;
}

export function loopSettings(options: LoopOptions, network: NetworkSettings): LoopSettings {
  const { radio, mme } = network;
  const remedied = options.profile === "default";
  const isUnknown = hasShield(network) && options.capacity === undefined;
  const learnCapacity = options.learnCapacity ?? (remedied || isUnknown);
  const followsCapacity = isUnknown && remedied && options.threshold === undefined;
  // A first guess that is too low costs a few slots; one that is too high may fill the queue.
  const cost = learnCapacity ? Math.max(1, ...Object.values<number>({ ...mme.costs })) : 1;
  const perSecond = options.capacity ?? mme.capacityPerSecond / cost;
  const threshold = remedied
    ? Math.min(mme.queueLengthMax / 5, Math.max(1, perSecond * DEFAULT.thresholdSecondsMax))
    : PUBLISHED.threshold;
  const usualSlots = remedied
    ? Math.max(DEFAULT.settlingMs / radio.slotMs, 2 * SETTLING_GAIN)
    : PUBLISHED.settlingSlots;
  const settlingSlots = options.settling ? options.settling / radio.slotMs : usualSlots;
  return {
    threshold: options.threshold ?? threshold,
    thresholdSlots: followsCapacity
      ? (1_000 * DEFAULT.thresholdSecondsMax) / radio.slotMs
      : undefined,
    settlingSlots,
    decrease: SETTLING_GAIN / settlingSlots,
    capacity: (Math.min(perSecond, COUNT_MAX) * radio.slotMs) / 1_000,
    lookAheadSlots: (options.lookAhead ?? (remedied ? DEFAULT.lookAheadMs : 0)) / radio.slotMs,
    ceiling: options.ceiling ?? (remedied ? DEFAULT.ceiling : Infinity),
    learnCapacity,
    countBusyCells: options.countBusyCells ?? remedied,
    silenceRule: options.silenceRule ?? remedied,
    restWhenQuiet: options.restWhenQuiet ?? remedied,
    feedbackErrors: options.feedbackErrors,
  };
}

export function refuseLoop(options: LoopOptions, network: NetworkSettings): string | undefined {
  const { decrease, threshold } = loopSettings(options, network);
  const { radio, mme } = network;
  if (hasShield(network) && options.learnCapacity === false && options.capacity === undefined) {
    return "a shield is told no capacity; remove learnCapacity, or give capacity";
  }
  if (decrease >= 1) {
    return `settling must be longer than ${SETTLING_GAIN} slots (${SETTLING_GAIN * radio.slotMs}ms); raise it`;
  }
  if (threshold === 0 || threshold < mme.queueLengthMax) return undefined;
  return `the queue holds ${mme.queueLengthMax}, so it never passes threshold (${threshold}); lower threshold or raise mme.queue`;
}
