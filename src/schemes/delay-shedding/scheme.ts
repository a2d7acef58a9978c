import { z } from "zod";
import { isExempt, positiveDuration, positiveDurationOrUnlimited, type Scheme } from "../api.js";

const options = z.strictObject({
  rejectAfter: positiveDuration
    .prefault("200ms")
    .describe("A request that would wait longer than this in the queue is rejected."),
  dropAfter: positiveDurationOrUnlimited
    .prefault("2s")
    .describe("A request that would wait longer than this is dropped unanswered."),
  spare: z
    .enum(["exempt", "normal"])
    .default("exempt")
    .describe("Never reject what 3GPP exempts, or with normal, anything but low priority."),
  backoff: positiveDuration
    .optional()
    .describe("Sent in each reject, give or take half. Without it a reject is a failed attempt."),
});

export const delayShedding: Scheme<z.output<typeof options>> = {
  name: "delay-shedding",
  summary: "The MME rejects, and then drops, requests that would wait too long",
  options,

  canHoldBack: (request, { spare, dropAfter }) =>
    !isExempt(request) &&
    (request.priority === "low" || spare === "exempt" || dropAfter < Infinity),

  refuse: ({ rejectAfter, dropAfter }) =>
    dropAfter < rejectAfter ? "dropAfter is shorter than rejectAfter; lengthen it" : undefined,

  mme: (mme, { rejectAfter, dropAfter, spare, backoff }) => ({
    admit({ exempt, lowPriority }) {
      const { waitMs } = mme.queue;
      if (exempt || waitMs <= rejectAfter) return undefined;
      if (waitMs > dropAfter) return { action: "drop" };
      if (spare === "normal" && !lowPriority) return undefined;
      return { action: "reject", backoffMs: backoff && backoff * mme.random.between(0.5, 1.5) };
    },
  }),
};
