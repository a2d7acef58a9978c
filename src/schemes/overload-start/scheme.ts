import { z } from "zod";
import {
  EXTENDED_WAIT_TIME_S_MAX,
  OVERLOAD_ACTIONS,
  positiveDuration,
  type Scheme,
  WAIT_TIME_S_MAX,
  wholeNumber,
} from "../api.js";

const START_SHARE = 2 / 3;
const STOP_SHARE_OF_START = 0.6;
const QUEUE_LENGTH_MAX = 10_000_000;

const waitTime = positiveDuration.refine(
  (ms) => ms % 1_000 === 0 && ms <= EXTENDED_WAIT_TIME_S_MAX * 1_000,
  `an RRC reject carries whole seconds, from 1s to ${EXTENDED_WAIT_TIME_S_MAX}s`,
);

const options = z.strictObject({
  start: wholeNumber(1, QUEUE_LENGTH_MAX)
    .optional()
    .describe(
      "The queue length at which Overload Start is sent; two thirds of the queue by default.",
    ),
  stop: wholeNumber(0, QUEUE_LENGTH_MAX)
    .optional()
    .describe("The queue length at which Overload Stop is sent; 0.6 of start by default."),
  action: z.enum(OVERLOAD_ACTIONS).default("reject-delay-tolerant-access"),
  reductionPercent: wholeNumber(1, 99)
    .optional()
    .describe("The share of the named traffic to reject; all of it by default."),
  waitMin: waitTime.prefault("1s").describe("The least that a rejected device is told to wait."),
  waitMax: waitTime.prefault("4s").describe("The most that a rejected device is told to wait."),
});

type Options = z.output<typeof options>;

function watermarks({ start, stop }: Options, queueLengthMax: number) {
  const length = Math.min(queueLengthMax, QUEUE_LENGTH_MAX);
  const high = start ?? Math.max(1, Math.round(length * START_SHARE));
  return { high, low: stop ?? Math.floor(high * STOP_SHARE_OF_START) };
}

export const overloadStart: Scheme<Options> = {
  name: "overload-start",
  summary: "3GPP Overload Start and Stop, at two watermarks of the MME's queue",
  options,
  controls: () => ["overload-start"],

  refuse(chosen, { mme }) {
    const { high, low } = watermarks(chosen, mme.queueLengthMax);
    if (chosen.waitMin > chosen.waitMax) return "waitMin is longer than waitMax; swap them";
    if (low >= high) return `stop (${low}) must be below start (${high})`;
    if (high <= mme.queueLengthMax) return undefined;
    return `the queue holds ${mme.queueLengthMax}, so it never reaches start (${high}); lower start or raise mme.queue`;
  },

  mme(mme, chosen) {
    const { high, low } = watermarks(chosen, mme.queue.lengthMax);
    let overloaded = false;
    return {
      onQueueChange() {
        if (overloaded ? mme.queue.length > low : mme.queue.length < high) return;
        overloaded = !overloaded;
        if (overloaded) mme.startOverload(chosen);
        else mme.stopOverload();
      },
    };
  },

  enb(enb, { waitMin, waitMax }) {
    return {
      chooseWait({ cause }) {
        const seconds = waitMin / 1_000 + enb.random.below((waitMax - waitMin) / 1_000 + 1);
        const waitS = Math.min(seconds, WAIT_TIME_S_MAX);
        return cause === "delay-tolerant" ? { waitS, extendedWaitS: seconds } : { waitS };
      },
    };
  },
};
