// The shape of a variant's result. Its types, the check of a stored one and the paths that a
// threshold may name all come from here.

import { z } from "zod";
import { FAILURES } from "../nodes/common/request-tally.js";
import type { Fault } from "./plan.js";

/** What a figure measures, which decides the units that a threshold may give it. */
export type Measure = "count" | "share" | "ms" | "seconds" | "number" | "boolean";

const measures = z.registry<{ measure: Measure }>();

/** Something that a threshold may name. */
function figure<Schema extends z.ZodType>(measure: Measure, schema: Schema): Schema {
  measures.add(schema, { measure });
  return schema;
}

const count = figure("count", z.number());
const share = figure("share", z.number());
const ms = figure("ms", z.number());
const seconds = figure("seconds", z.number());
const number = figure("number", z.number());

/** For a figure that older run folders lack. It is read as NaN, which a report shows as unknown. */
function added(schema: z.ZodNumber): z.ZodDefault<z.ZodNumber> {
  return schema.default(NaN);
}

/** Also NaN where it cannot be known, which JSON writes as null. */
function ifKnown(schema: z.ZodNumber): z.ZodType<number> {
  const lenient = z.preprocess((value) => value ?? NaN, z.union([z.number(), z.nan()]));
  return figure(measures.get(schema)?.measure ?? "number", lenient);
}

function object<Keys extends z.ZodRawShape>(keys: Keys): z.ZodReadonly<z.ZodObject<Keys>> {
  return z.object(keys).readonly();
}

export function byName<Value extends z.ZodType>(
  value: Value,
): z.ZodReadonly<z.ZodRecord<z.ZodString, Value>> {
  return z.record(z.string(), value).readonly();
}

/** `restart` counts the requests that a swarm or the app server held when it was killed. */
export const FAILURE_REASONS = [...FAILURES, "restart"] as const;
export type FailureReason = (typeof FAILURE_REASONS)[number];

const failureCounts = Object.fromEntries(
  FAILURE_REASONS.map((reason) => [reason, added(count)]),
) as Record<FailureReason, z.ZodDefault<z.ZodNumber>>;

export const percentilesSchema = object({
  mean: ms,
  p50: ms,
  p95: ms,
  p99: ms,
  max: ms,
  /** How many were measured. At 0 the others are 0 too, and a threshold on any of them fails. */
  count: added(count),
});

/** Gives a distribution of an older run folder the count that it lacks. */
function counted<Values extends { count: number }>(values: Values, count: number): Values {
  return Number.isNaN(values.count) ? { ...values, count } : values;
}

export const groupSchema = object({
  /** The sum of the next four. */
  requested: count,
  succeeded: count,
  failed: count,
  /** Fell due with no device free to start it. */
  skipped: count,
  /** Still under way or waiting at the end. */
  pending: count,
  /** `succeeded / requested`; null when none. */
  successRate: share.nullable(),
  /** Successes that took longer than the group's `lateAfter`. */
  late: added(count),
  /** `(succeeded - late) / requested`; null when none. */
  onTimeRate: added(share).nullable(),
  /** From due time to success. */
  latencyMs: percentilesSchema,
  failures: object(failureCounts),
  /** NAS rejects that the devices received, whether or not the request failed. */
  rejects: count,
  /** Times that a device restarted for want of an answer. */
  reboots: added(count),
  /** Devices that are registered at the end. */
  registered: count,
  /** The end of the last sample interval in which a request succeeded; null when none did. */
  lastSuccessMs: ms.nullable(),
}).overwrite((group) => ({ ...group, latencyMs: counted(group.latencyMs, group.succeeded) }));

export const radioSchema = object({
  preambles: count,
  /** Preambles that another UE chose too. */
  collided: count,
  /** `collided / preambles`; null when none. */
  collisionRate: share.nullable(),
  /** Times that barring of any kind held an access back. */
  barred: count,
  /** RRC connection requests that an eNodeB rejected. */
  rejected: count,
  /** Random access procedures that ran out of preambles. */
  accessFailed: count,
  /** Paging records sent, and those that found no room. */
  pages: count,
  pagesDropped: count,
});

/** Of anything that queues requests. */
const serverKeys = {
  received: count,
  served: count,
  rejected: count,
  dropped: count,
  /** `dropped / received`; null when none. */
  dropRate: share.nullable(),
  /** Received, but still waiting at the end or lost with a restart. */
  unserved: added(count),
  /** The longest that one queue has been. */
  queueMax: count,
  /** From arrival to start of service. */
  queueWaitMs: percentilesSchema,
};

/** All shields together. A request is served when it is passed on to the MME. */
export const shieldSchema = object({
  ...serverKeys,
  /** The share of the run for which the window was full. */
  utilisation: share,
  /** How many procedures may be under way at an MME, over the run's samples. */
  window: object({ mean: number, min: number, max: number }),
  /** From a message to the MME until its answer. */
  responseMs: percentilesSchema,
});

/** The HSS or the gateway. It rejects nothing for load. */
export const backEndSchema = object({
  ...serverKeys,
  /** The share of the run spent serving. */
  utilisation: share,
  /** Requests that an MME gave up. */
  timedOut: count,
  /** Answers that came after their MME had given the procedure up. */
  wasted: count,
  /** From an MME's request until the answer, of those that it had not given up. */
  responseMs: percentilesSchema,
});

export const mmeSchema = object({
  ...serverKeys,
  /** Later messages of a procedure that a full queue dropped. They are not in `dropped`. */
  followUpsDropped: ifKnown(count),
  /** Those of `dropped` and `followUpsDropped` that had waited for `staleAfter`. */
  stale: ifKnown(count),
  /** The share of the run spent serving, from 0 to 1. */
  utilisation: ifKnown(share),
  /** UEs that are registered at the end. */
  registered: ifKnown(count),
}).overwrite((mme) => ({ ...mme, queueWaitMs: counted(mme.queueWaitMs, mme.served) }));

/** The figures of `mme` that nobody outside an MME can measure. */
export const UNSEEN_FROM_OUTSIDE: readonly string[] = [
  "followUpsDropped",
  "stale",
  "utilisation",
  "registered",
] satisfies (keyof z.infer<typeof mmeSchema>)[];

export const externalMmeSchema = object({
  /** As HOST:PORT, in the order of `mmes`. */
  addresses: z.array(z.string()).readonly(),
  /** How often an eNodeB lost S1. */
  s1Losses: count,
  errorIndications: count,
});

/** As the devices saw it. A retry is a further attempt. */
export const procedureSchema = object({
  /** The sum of the next five. */
  attempts: count,
  succeeded: count,
  rejected: count,
  /** The device's timer expired. */
  unanswered: count,
  /** The connection ended with no outcome. */
  aborted: count,
  /** Under way at the end, or in a swarm that was restarted. */
  pending: count,
  /** `succeeded / attempts`. */
  successRate: share.nullable(),
  /** `rejected` by cause, such as `emm-22`. */
  rejects: byName(z.number()),
  /** From the request to its accept. */
  latencyMs: percentilesSchema,
  /** The wait for each message of the MME. */
  steps: byName(object({ latencyMs: percentilesSchema })),
  /** The unanswered, aborted and pending attempts, by the last step that they had reached. */
  stoppedAfter: byName(z.number()),
});

/** Messages of any kind that came to nothing, outside the MME's queue. */
export const discardedSchema = object({
  /** Lost on a link, by the scenario's `loss` or by a fault. */
  lost: count,
  /** Dropped by their receiver: unreadable, out of turn, or failing the integrity check. */
  malformed: count,
  unexpected: count,
  integrity: count,
  /** Too long to send, or for a table that was full. */
  overflow: count,
});

export const nodeSchema = object({
  cpuSeconds: seconds,
  rssMbMax: number,
  /** How late the node got round to its timers. */
  lagMs: percentilesSchema,
});

export const faultSchema = object({
  kind: z.enum(["restart", "pause", "capacity", "cut", "impair"] satisfies Fault["kind"][]),
  atMs: z.number(),
  /** Null for a fault that lasts to the end. */
  forMs: z.number().nullable(),
  /** For example "restart mme-1". */
  description: z.string(),
});

export const fidelitySchema = object({
  /** False when the testbed's own limits could have changed the result. */
  ok: figure("boolean", z.boolean()),
  /** Each starts with the node's name, or with "the twin differs". */
  reasons: z.array(z.string()).readonly(),
  /** A live run against the same one in virtual time. With `differs`, `ok` is false. */
  twin: z.enum(["agrees", "differs", "not-compared"]).default("not-compared"),
  /** Why a live run was not compared. */
  whyNotCompared: z.string().optional(),
});

export const continuationSchema = object({
  /** When no request was left, or the continuation reached its own limit. */
  endedAtMs: z.number(),
  groups: byName(groupSchema),
  mme: mmeSchema,
});

export const thresholdResultSchema = object({
  rule: z.string(),
  /** Null when there was nothing to measure, which fails the threshold. */
  value: z.union([z.number(), z.boolean()]).nullable(),
  ok: z.boolean(),
});

export const variantSchema = object({
  /** Run time at the end of the drain. */
  endedAtMs: ms,
  interrupted: z.boolean(),
  groups: byName(groupSchema),
  /** All cells together. */
  radio: radioSchema,
  /** All MMEs together. */
  mme: mmeSchema,
  /** Each MME process by name. */
  mmes: byName(mmeSchema),
  shield: shieldSchema.optional(),
  hss: backEndSchema.optional(),
  gateway: backEndSchema.optional(),
  /** Only with `mme.address`. `mme` and `mmes` are then the view from outside. */
  externalMme: externalMmeSchema.optional(),
  /** Those that were attempted. Older run folders lack this key and the next. */
  procedures: byName(procedureSchema).optional(),
  discarded: discardedSchema.optional(),
  /** Each scheme's own figures, by the scheme's name. */
  schemes: byName(byName(z.number().nullable())),
  /** Live only. */
  nodes: byName(nodeSchema).optional(),
  /** Those that began before the end. */
  faults: z.array(faultSchema).readonly(),
  fidelity: fidelitySchema,
  thresholds: z.array(thresholdResultSchema).readonly(),
  /** If a live run ended with requests pending: the same in virtual time, with a longer drain. */
  continuation: continuationSchema.optional(),
});

/** The figures of a result, by their paths. */
export interface Shape {
  readonly [key: string]: Measure | Shape;
}

/** `names` has the keys of each part that goes by name, such as `groups`. */
export function figuresIn(
  schema: z.core.$ZodType,
  names: Readonly<Record<string, readonly string[] | undefined>>,
  key = "",
): Shape | Measure | undefined {
  const measure = measures.get(schema)?.measure;
  if (measure !== undefined || schema instanceof z.ZodArray) return measure;
  if ("innerType" in schema._zod.def) {
    return figuresIn(schema._zod.def.innerType as z.core.$ZodType, names, key);
  }
  let parts: (readonly [string, z.core.$ZodType])[];
  if (schema instanceof z.ZodObject) parts = Object.entries<z.core.$ZodType>(schema.shape);
  else if (schema instanceof z.ZodRecord && names[key] !== undefined) {
    parts = names[key].map((name) => [name, schema.valueType]);
  } else return undefined;
  return Object.fromEntries(
    parts.flatMap(([name, part]) => {
      const figures = figuresIn(part, names, name);
      return figures === undefined ? [] : [[name, figures]];
    }),
  );
}
