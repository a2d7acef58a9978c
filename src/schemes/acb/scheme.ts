import { z } from "zod";
import type { Scheme } from "../api.js";
import { Barring } from "../aimd/barring.js";
import { isClassTwo, markClassTwo } from "../aimd/class-two.js";
import { tellBacklog } from "../aimd/exact-backlog.js";
import { barringKeys, canHoldBack, commonKeys, usesExactBacklog } from "../aimd/options.js";
import { MIDDLE_OF_SLOT, SlotTicker } from "../aimd/slot-ticker.js";

const options = z.strictObject({ ...commonKeys, ...barringKeys });

/** The RAN-only scheme of Alavikia and Ghasemi. */
export const acb: Scheme<z.output<typeof options>> = {
  name: "acb",
  summary: "Each cell bars low-priority devices to protect its random access, but not the MME",
  options,
  controls: () => ["fine-barring"],
  canHoldBack,

  refuse: (_chosen, { radio }) =>
    radio.model === "ideal"
      ? "the ideal radio has no random access to protect; set network.radio.model to contention"
      : undefined,

  enb(enb, chosen) {
    const barring = new Barring(enb, chosen);
    const ticker = new SlotTicker(enb, MIDDLE_OF_SLOT, () => {
      barring.aimAt();
      return barring.step();
    });
    return {
      onSlot(report) {
        barring.onSlot(report);
        ticker.wake();
      },
      admit(request, mark) {
        barring.onRequest(isClassTwo(request, mark));
        return undefined;
      },
      onMessage(from, payload) {
        if (from !== enb.cell.swarm) return;
        barring.onSwarmMessage(payload);
        barring.aimAt();
        ticker.wake();
      },
    };
  },

  swarm: (swarm, chosen) => ({
    ...markClassTwo,
    ...(usesExactBacklog(chosen) && tellBacklog(swarm)),
  }),
};
