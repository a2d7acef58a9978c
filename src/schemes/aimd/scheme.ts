import { z } from "zod";
import type { EnbApi, EnbHooks, Scheme } from "../api.js";
import { Allowances } from "./allowances.js";
import { Barring } from "./barring.js";
import { isClassTwo, markClassTwo } from "./class-two.js";
import { tellBacklog } from "./exact-backlog.js";
import { Feedback } from "./feedback.js";
import { ConnectionLimiter, obeyLimiter } from "./connection-limiter.js";
import { loopFigures } from "./metrics.js";
import {
  barringKeys,
  canHoldBack,
  commonKeys,
  loopKeys,
  loopSettings,
  refuseLoop,
  usesExactBacklog,
} from "./options.js";
import { MIDDLE_OF_SLOT, SlotTicker } from "./slot-ticker.js";

/** Barring hits its rate only on average, so the guard lets this much more through. */
const GUARD_SLACK = 1.5;

const options = z.strictObject({
  ...commonKeys,
  ...barringKeys,
  ...loopKeys,
  guard: z
    .boolean()
    .optional()
    .describe("Rejects what barring lets through far beyond the allowance. Off as published."),
});

type Options = z.output<typeof options>;

const isGuarded = ({ guard, profile }: Options): boolean => guard ?? profile === "default";

function enbPart(enb: EnbApi, chosen: Options): EnbHooks {
  // The ideal radio has no random access to bar, which leaves the guard to do it all.
  const barring = enb.network.radio.model === "ideal" ? undefined : new Barring(enb, chosen);
  const rateMax = barring?.channel.successesMax ?? Infinity;
  const allowances = new Allowances(enb, loopSettings(chosen, enb.network), rateMax);
  const rule = { slack: barring ? GUARD_SLACK : 1, saves: true, paces: !barring };
  const limiter = isGuarded(chosen) ? new ConnectionLimiter(enb, rule) : undefined;
  let heard = false;
  const ticker = new SlotTicker(enb, MIDDLE_OF_SLOT, (slot) => {
    const estimating = barring?.step() ?? false;
    const listening = allowances.step(slot, barring !== undefined && barring.factor < 1);
    // While feedback comes, each report renews the barring.
    if (!heard) barring?.aimAt(allowances.rate);
    heard = false;
    return estimating || listening;
  });
  ticker.wake();

  return {
    onSlot(report) {
      barring?.onSlot(report);
      ticker.wake();
    },
    admit(request, mark) {
      const classTwo = isClassTwo(request, mark);
      barring?.onRequest(classTwo);
      if (!classTwo) return undefined;
      ticker.wake();
      const allowance = allowances.of(request.mme);
      allowance.onRequest();
      return limiter?.admit(allowance);
    },
    onMessage(from, payload) {
      if (from === enb.cell.swarm) barring?.onSwarmMessage(payload);
      else allowances.onMessage(from, payload);
      barring?.aimAt(allowances.rate);
      heard = true;
      ticker.wake();
    },
    onMmeDown: (mme) => allowances.forget(mme),
  };
}

/** The joint scheme of Alavikia and Ghasemi. */
export const aimd: Scheme<Options> = {
  name: "aimd",
  summary: "One congestion bit from the MME steers each cell's barring of low-priority devices",
  options,
  controls: () => ["fine-barring"],
  canHoldBack,
  figures: loopFigures("aimd"),

  refuse(chosen, network) {
    if (network.radio.model === "ideal" && !isGuarded(chosen)) {
      return "the ideal radio has no random access to bar; set network.radio.model to contention, or guard to true";
    }
    return refuseLoop(chosen, network);
  },

  mme: (mme, chosen) => new Feedback(mme, loopSettings(chosen, mme.network)).hooks,
  enb: enbPart,
  swarm: (swarm, chosen) => ({
    ...markClassTwo,
    ...obeyLimiter,
    ...(usesExactBacklog(chosen) && tellBacklog(swarm)),
  }),
};
