// The keys `hss` and `gateway`.
import { z } from "zod";
import { duration, formatDuration, positiveDuration } from "../kernel/units.js";
import { BACK_ENDS, type BackEndName, type BackEndSettings } from "../nodes/settings.js";
import { capacity, queue, queueLengthOf } from "./schema/queue.js";
import type { Field } from "./source/field.js";
import { isScalar } from "./source/tree.js";

/** Well within the life of an MME's connection, and longer than any UE waits. */
export const BACK_END_WAIT_MS_MAX = 60_000;
const TOO_LONG = `is longer than the limit of ${formatDuration(BACK_END_WAIT_MS_MAX)}`;
const isShort = (ms: number): boolean => ms <= BACK_END_WAIT_MS_MAX;

const CAPACITIES = { hss: "300/s", gateway: "500/s" };

function schemaOf(name: BackEndName) {
  return z.strictObject({
    capacity: capacity
      .prefault(CAPACITIES[name])
      .describe("Requests that it serves, or unlimited."),
    delay: duration
      .refine(isShort, TOO_LONG)
      .prefault("2ms")
      .describe("Added to each answer, without taking capacity."),
    queue: queue
      .prefault("5s")
      .describe("Requests that may wait, or a time's worth of the capacity."),
    timeout: positiveDuration
      .refine(isShort, TOO_LONG)
      .prefault("3s")
      .describe("An MME waits this long for the answer, and then rejects the device."),
  });
}

export const backEndSchemas = { hss: schemaOf("hss"), gateway: schemaOf("gateway") };

export type BackEnds = Partial<Record<BackEndName, BackEndSettings>>;

/** `false` takes one out of a variant. */
export function isNamed(field: Field): boolean {
  return field.isPresent && !isScalar(field.tree, false);
}

export function readBackEnds(root: Field): BackEnds {
  const backEnds: BackEnds = {};
  for (const name of BACK_ENDS) {
    const field = root.at(name);
    const keys = isNamed(field) ? field.parse(backEndSchemas[name]) : undefined;
    if (keys === undefined) continue;
    if (keys.delay >= keys.timeout) {
      const timeout = formatDuration(keys.timeout);
      field.at("delay").warn(`is not below the timeout of ${timeout}, so every attach will fail`);
    }
    backEnds[name] = {
      capacityPerSecond: keys.capacity,
      queueLengthMax: queueLengthOf(keys.queue, keys.capacity),
      delayMs: keys.delay,
      timeoutMs: keys.timeout,
    };
  }
  return backEnds;
}
