import { z } from "zod";
import { preamblesIn, type Scheme, share } from "../api.js";
import { Allowances } from "../aimd/allowances.js";
import { classOneFactor } from "../aimd/channel.js";
import { isClassTwo, markClassTwo } from "../aimd/class-two.js";
import { Feedback } from "../aimd/feedback.js";
import { ConnectionLimiter, obeyLimiter } from "../aimd/connection-limiter.js";
import { loopFigures } from "../aimd/metrics.js";
import { canHoldBack, commonKeys, loopKeys, loopSettings, refuseLoop } from "../aimd/options.js";
import { MIDDLE_OF_SLOT, SlotTicker } from "../aimd/slot-ticker.js";

const options = z.strictObject({
  ...commonKeys,
  ...loopKeys,
  factor: share
    .refine((chance) => chance > 0, "must be more than 0")
    .default(0.1)
    .describe("The fixed barring factor of low-priority devices."),
  pace: z
    .boolean()
    .optional()
    .describe("Spreads the return of rejected devices. As published, they are back in a slot."),
});

/** The CN-only scheme of Alavikia and Ghasemi. */
export const aimdCore: Scheme<z.output<typeof options>> = {
  name: "aimd-core",
  summary:
    "One congestion bit from the MME steers how many low-priority requests each cell rejects",
  options,
  controls: () => ["fine-barring"],
  canHoldBack,
  figures: loopFigures("aimd-core"),
  refuse: refuseLoop,

  mme: (mme, chosen) => new Feedback(mme, loopSettings(chosen, mme.network)).hooks,

  enb(enb, chosen) {
    const { network, cell } = enb;
    const normal = classOneFactor(chosen.classOne, preamblesIn(network.radio, cell.id));
    enb.setFineBarring({ low: chosen.factor, normal });
    const allowances = new Allowances(enb, loopSettings(chosen, network), Infinity);
    const paces = chosen.pace ?? chosen.profile === "default";
    const limiter = new ConnectionLimiter(enb, { slack: 1, saves: paces, paces });
    const ticker = new SlotTicker(enb, MIDDLE_OF_SLOT, (slot) => allowances.step(slot, false));
    ticker.wake();
    return {
      admit(request, mark) {
        if (!isClassTwo(request, mark)) return undefined;
        ticker.wake();
        const allowance = allowances.of(request.mme);
        allowance.onRequest();
        return limiter.admit(allowance);
      },
      onMessage(from, payload) {
        allowances.onMessage(from, payload);
        ticker.wake();
      },
      onMmeDown: (mme) => allowances.forget(mme),
    };
  },

  swarm: () => ({ ...markClassTwo, ...obeyLimiter }),
};
