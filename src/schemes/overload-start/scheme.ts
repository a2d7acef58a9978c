import { z } from "zod";
import {
  EXTENDED_WAIT_TIME_S_MAX,
  OVERLOAD_ACTIONS,
  overloadRejects,
  positiveDuration,
  type Scheme,
  WAIT_TIME_S_MAX,
  wholeNumber,
} from "../api.js";

const START_SHARE = 2 / 3;
/** However long the queue is. A service request times out after 5 s. */
const START_WAIT_MS = 2_000;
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
      "The queue length at which Overload Start is sent; by default two thirds of the queue, or 2s of work if that is less.",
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
  canHoldBack: ({ cause }, { action }) => overloadRejects(action, cause),

  refuse(chosen, { mme }) {
    const { high, low } = watermarks(chosen, mme.queueLengthMax);
    if (chosen.waitMin > chosen.waitMax) return "waitMin is longer than waitMax; swap them";
    if (low >= high) return `stop (${low}) must be below start (${high})`;
    if (high <= mme.queueLengthMax) return undefined;
    return `the queue holds ${mme.queueLengthMax}, so it never reaches start (${high}); lower start or raise mme.queue`;
  },

  mme(mme, chosen) {
    const { queue } = mme;
    const isSlow = (): boolean =>
      chosen.start === undefined &&
      queue.waitMs >= START_WAIT_MS &&
      queue.length > (chosen.stop ?? 0);
    /** Undefined while the MME is not overloaded. */
    let stopAt: number | undefined;
    return {
      onQueueChange() {
        if (stopAt === undefined) {
          // A shield's queue is as long as its MME is fast.
          const { high } = watermarks(chosen, queue.lengthMax);
          if (queue.length < high && !isSlow()) return;
          const start = Math.min(high, queue.length);
          stopAt = watermarks({ ...chosen, start }, queue.lengthMax).low;
          mme.startOverload(chosen);
        } else if (queue.length <= stopAt) {
          stopAt = undefined;
          mme.stopOverload();
        }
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
