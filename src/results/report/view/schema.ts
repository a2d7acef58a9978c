import { z } from "zod";

const TOPICS = [
  "mme",
  "procedures",
  "shield",
  "hss",
  "gateway",
  "outcomes",
  "latency",
  "radio",
  "paging",
  "backoff",
  "mobility",
  "scheme",
  "fidelity",
] as const;
export type Topic = (typeof TOPICS)[number];

/** The rows of the network diagram, from the top. */
export const LAYERS = ["service", "pgw", "sgw", "site", "pool", "shield", "enb", "swarm"] as const;
export type Layer = (typeof LAYERS)[number];

const values = z.array(z.number().nullable());

const line = z.object({
  label: z.string(),
  y: values,
  low: values.optional(),
  high: values.optional(),
  style: z.enum(["dashed", "limit"]).optional(),
  colourKey: z.string().optional(),
});
export type Line = z.infer<typeof line>;

/** One variant's panel of a chart over time. Panels with the same topic and title share a chart. */
const timeline = z.object({
  topic: z.enum(TOPICS),
  /** The scheme that measured it, for the topic `scheme`. */
  scheme: z.string().optional(),
  title: z.string(),
  note: z.string().optional(),
  unit: z.string(),
  /** `wide` is logarithmic if the values span orders of magnitude. */
  scale: z.enum(["percent", "wide"]).optional(),
  /** Not worth a chart unless one of its lines rises or falls. */
  onlyIfChanging: z.boolean().optional(),
  lines: z.array(line),
});
export type Timeline = z.infer<typeof timeline>;

const topology = z.object({
  /** A box stands for one node, or for all the nodes of a crowded layer. */
  boxes: z.array(z.object({ layer: z.enum(LAYERS), label: z.string(), nodes: z.int().min(1) })),
  /** Pairs of indexes into `boxes`. */
  edges: z.array(z.object({ kind: z.string(), from: z.int(), to: z.int() })),
  /** Empty unless the MMEs form a tree. */
  sites: z.array(
    z.object({
      name: z.string(),
      layer: z.enum(LAYERS),
      parent: z.string().optional(),
      registered: z.number(),
    }),
  ),
});
export type Topology = z.infer<typeof topology>;

const arrow = z.object({
  atMs: z.number(),
  from: z.string(),
  to: z.string(),
  message: z.string(),
  nas: z.string().optional(),
});
export type Arrow = z.infer<typeof arrow>;

export const variantViewSchema = z.object({
  name: z.string(),
  schemes: z.array(z.string()),
  /** Settings as pairs of a label and its value in words. */
  setup: z.array(z.tuple([z.string(), z.string()])),
  topology,
  /** When each point of every line ends. */
  timesMs: z.array(z.number()),
  timelines: z.array(timeline),
  ladder: z.object({ imsi: z.string().optional(), arrows: z.array(arrow), isCut: z.boolean() }),
});

/** All that a report shows of a variant beyond its result, as plain JSON of bounded size. */
export type VariantView = z.infer<typeof variantViewSchema>;
