import { z } from "zod";
import { type GroupSettings, type NetworkSettings, rate, share } from "../api.js";

const size = z
  .number()
  .int()
  .min(1)
  .max(2 ** 24);

export const options = z.strictObject({
  chunk: z
    .union([z.enum(["auto", "all"]), size])
    .default("auto")
    .describe("Devices in one page: auto, all, or a number. 1 is individual paging."),
  chunkMin: size.default(100).describe("The size at which auto starts, and its least."),
  backoff: z.boolean().default(true).describe("Spreads a chunk's first preambles over a window."),
  addedDelay: z.boolean().default(true).describe("Makes a chunk wait for the one before it."),
  caution: z
    .number()
    .min(1)
    .max(100)
    .default(3)
    .describe("K: how many windows a chunk is taken to last, until one has been measured."),
  addressing: z
    .enum(["range", "prefix"])
    .default("range")
    .describe("How a page names its chunk. Prefixes name aligned powers of two."),
  ids: z
    .enum(["declared", "learnt"])
    .default("declared")
    .describe("Whether the application declares the members, or the MME learns them from a burst."),
  groups: z
    .array(z.string())
    .optional()
    .describe("The device groups that may be paged in chunks. All by default."),
  burstRate: rate
    .optional()
    .describe(
      "Slower triggers are paged singly, at once. An eighth of the paging capacity by default.",
    ),
  mmeShare: z
    .union([z.literal("unlimited"), share.refine((value) => value > 0, "must be above 0")])
    .default(0.8)
    .describe("The share of a finite MME that the answers to a burst may take, or unlimited."),
  exactFailures: z
    .boolean()
    .default(false)
    .describe("An idealisation: the eNodeB knows at once when a device runs out of preambles."),
});

export type Options = z.output<typeof options>;

export function isGrouped({ chunk, groups }: Options, { name }: GroupSettings): boolean {
  return chunk !== 1 && (groups?.includes(name) ?? true);
}

export function refuse(chosen: Options, network: NetworkSettings): string | undefined {
  const names = network.groups.map(({ name }) => name);
  const unknown = chosen.groups?.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    return `groups names "${unknown}", which is no device group; choose from ${names.join(", ")}`;
  }
  const { chunk, addressing } = chosen;
  if (addressing === "prefix" && typeof chunk === "number" && !Number.isInteger(Math.log2(chunk))) {
    const nearest = 2 ** Math.round(Math.log2(chunk));
    return `no prefix names ${chunk} devices; set chunk to a power of two such as ${nearest}, or addressing to range`;
  }
  return undefined;
}
