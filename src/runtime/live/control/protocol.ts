import { z } from "zod";
import type { Reading } from "../../../kernel/instruments.js";
import type { TraceEvent } from "../../../kernel/node.js";

export const REQUEST_BYTES_MAX = 1 << 20;
export const REPLY_BYTES_MAX = 256 << 20;
/** A Prometheus that scrapes more rarely than this is not waited for at the end of a run. */
export const SCRAPE_GAP_MS_MAX = 2_500;

const count = z.int().min(0);
const run = z.string().regex(/^[\w-]{1,64}$/);
const address = z.strictObject({
  host: z.string().regex(/^[\w.:%-]{1,253}$/),
  port: z.int().min(1).max(65_535),
});

/** What the conductor already has of one boot of a node, so that nothing is sent twice. */
const cursor = z.strictObject({ boot: z.string().max(64), sample: count, series: count });
export type Cursor = z.infer<typeof cursor>;

/** The body of `POST /control/NAME`. Repeating a request does no harm. */
export const requests = {
  /** Changes nothing. */
  status: z.strictObject({}),
  /** Creates the node afresh, with every link held shut. */
  join: z.strictObject({
    run,
    restarts: count,
    traceImsi: z
      .string()
      .regex(/^\d{1,15}$/)
      .optional(),
  }),
  /** Opens the links, and says where the peers that the node dials are. */
  connect: z.strictObject({ run, peers: z.array(z.tuple([z.string().max(256), address])) }),
  /** For an external MME: attaches the idle devices, detaches all, or ends S1. Says how far it is. */
  chore: z.strictObject({ run, name: z.enum(["warm-up", "detach", "hang-up"]) }),
  /** Starts the node, with its clock held at 0 and its messages held back. */
  arm: z.strictObject({ run }),
  /** Run time 0 on the node's own monotonic clock. A node that was not armed is rejoining. */
  clock: z.strictObject({ run, originMs: z.number().min(-1e13).max(1e13) }),
  /** `fresh` takes a sample first. */
  collect: z.strictObject({ run, cursor, fresh: z.boolean() }),
  /** Collects, then dies or blocks. `fault` is the index of a restart or pause of this node. */
  halt: z.strictObject({ run, cursor, fault: count }),
  /** Ends the node's part in the run, and collects. */
  stop: z.strictObject({ run, cursor }),
};

export type Route = keyof typeof requests;
export type ControlRequest<Name extends Route> = z.infer<(typeof requests)[Name]>;

const instanceStatus = z.object({
  run,
  boot: z.string(),
  restarts: count,
  /** `over` is past the end of the drain but not yet stopped. */
  phase: z.enum(["joined", "armed", "running", "over", "stopped"]),
  linkPort: count,
  ready: z.boolean(),
  /** Why it is not ready, where that is known. */
  obstacle: z.object({ message: z.string(), patienceMs: z.number() }).optional(),
  settled: z.boolean(),
  originMs: z.number(),
  /** Run time as far as the node has got, which under overload is behind the wall clock. */
  nowMs: z.number(),
  failure: z.object({ name: z.string(), message: z.string() }).optional(),
});
export type InstanceStatus = z.infer<typeof instanceStatus>;

export type SeriesHead = Omit<Reading, "value">;

/** A snapshot on the wire. Names and labels travel only when the node has gained a series. */
export interface Sample {
  readonly number: number;
  readonly atMs: number;
  readonly series?: readonly SeriesHead[];
  readonly values: readonly Reading["value"][];
  readonly trace: readonly TraceEvent[];
}

/** The answer on every route. */
export const reply = z.object({
  node: z.string(),
  variant: z.string(),
  scenarioDigest: z.string(),
  monotonicMs: z.number(),
  member: instanceStatus.optional(),
  /** The node has stopped, and the Prometheus that watches it has yet to read its last counts. */
  scrapeDue: z.boolean().optional(),
  chore: z
    .object({ done: count, total: count, isOver: z.boolean(), failure: z.string().optional() })
    .optional(),
  samples: z.array(z.custom<Sample>((sample) => sample instanceof Object && "values" in sample)),
});
export type Reply = z.infer<typeof reply>;

/** A request that was understood, and turned down with an HTTP status. */
export class Refusal extends Error {
  override readonly name = "Refusal";

  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}
