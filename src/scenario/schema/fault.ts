import { z } from "zod";
import { duration, durationOrUnlimited, positiveDurationOrUnlimited } from "../../kernel/units.js";
import { capacity } from "./queue.js";
import { bounded, impairmentKeys } from "./values.js";

const at = bounded(duration).describe("When the fault begins.");
const lasting = bounded(positiveDurationOrUnlimited)
  .prefault("unlimited")
  .describe("How long it lasts. By default, to the end of the run.");

const node = z.string({ error: "expected the name of a node, such as mme-1" });
const links = z.union([z.string(), z.array(z.string()).length(2)], {
  error: "expected two nodes such as [enb-1, mme-1], one node, or a kind of link such as s1",
});

/** By the key that says what a fault does. */
export const faultSchemas = {
  restart: z.strictObject({
    at,
    restart: node.describe("The node that is killed, and comes back empty."),
    down: bounded(durationOrUnlimited).prefault("0s").describe("How long it stays away."),
  }),
  pause: z.strictObject({
    at,
    pause: node.describe("The node that freezes, and keeps its state."),
    for: lasting,
  }),
  cut: z.strictObject({
    at,
    cut: links.describe("The links that carry nothing: two nodes, one node or a kind."),
    for: lasting,
  }),
  impair: z.strictObject({
    at,
    impair: links.describe("The links that get worse: two nodes, one node or a kind."),
    ...impairmentKeys,
    for: lasting,
  }),
  capacity: z.strictObject({
    at,
    capacity: capacity.describe("The new capacity."),
    node: node.optional().describe("An MME, hss-1 or gateway-1. By default, all MMEs."),
    mme: node.optional().describe("The same as node, for an MME."),
    for: lasting,
  }),
};
