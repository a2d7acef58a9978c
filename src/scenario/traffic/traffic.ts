import { z } from "zod";
import { Random } from "../../kernel/random.js";
import { formatDuration } from "../../kernel/units.js";
import type { Arrival, GroupSettings } from "../../nodes/settings.js";
import type { DataFiles } from "../data/data-files.js";
import { limits } from "../limits.js";
import type { TrafficPlan } from "../plan.js";
import type { Field } from "../source/field.js";
import { walkInOrder, walkShuffled } from "./device-walk.js";
import { entryKeys, entrySchema, type EntryKeys } from "./entry-schema.js";
import type { Pattern, Shape } from "./shape.js";
import { shapes } from "./shapes.js";

export interface TrafficEntry {
  readonly field: Field;
  readonly shapeName: string;
  readonly shape: Shape;
  readonly keys: EntryKeys;
}

export interface TrafficContext {
  readonly seed: number;
  readonly durationMs: number;
  readonly files: DataFiles;
}

/** When an entry is active: `count` windows, of which the last may be cut off at `endMs`. */
interface Windows {
  readonly firstMs: number;
  readonly everyMs: number;
  readonly overMs: number;
  readonly count: number;
  readonly endMs: number;
}

/** Bounds the windows that are searched for the next arrival. */
const PER_WINDOW_MIN = 0.001;

const schemas = new Map([...shapes].map(([name, shape]) => [name, entrySchema(name, shape)]));
const anyShape = entryKeys.extend({
  shape: z.enum([...shapes.keys()]),
  ...Object.fromEntries(
    [...shapes.values()]
      .flatMap((shape) => Object.keys(shape.keys))
      .map((key) => [key, z.unknown().optional()]),
  ),
});

export function readTrafficEntry(field: Field): TrafficEntry | undefined {
  const written = field.at("shape").tree;
  const shapeName = written?.kind === "scalar" ? String(written.value).toLowerCase() : "";
  const shape = shapes.get(shapeName);
  const keys = field.parse<EntryKeys>(schemas.get(shapeName) ?? anyShape);
  return shape && keys && { field, shapeName, shape, keys };
}

function windowsOf({ field, shape, keys }: TrafficEntry, endMs: number): Windows | undefined {
  const { at, every, times } = keys;
  const overMs = keys.over ?? every ?? Math.max(1e-3, endMs - at);
  if (times !== undefined && every === undefined) {
    field.at("times").error("needs every, the time from one start to the next; add it");
  } else if (every !== undefined && overMs > every) {
    field.at("over").error(`is longer than every (${formatDuration(every)}); shorten it`);
  } else if (overMs === Infinity && shape.spreads) {
    field.at("over").missing("this shape needs it when the duration is unlimited");
  } else {
    if (at >= endMs) field.at("at").warn("is not before the end of the run, so nothing falls due");
    const count = every === undefined ? 1 : (times ?? Infinity);
    return { firstMs: at, everyMs: every ?? 0, overMs, count, endMs };
  }
  return undefined;
}

function* arrivalsOf(
  keys: EntryKeys,
  pattern: Pattern,
  windows: Windows,
  devices: number,
  random: Random,
): Generator<Arrival, void> {
  if (devices === 0 || pattern.expectedBy(windows.overMs) === 0) return;
  const nextTriggered = walkInOrder(devices);
  const nextDevice = walkShuffled(devices, random.stream("devices"));
  for (let round = 0; round < windows.count; round++) {
    const startMs = windows.firstMs + round * windows.everyMs;
    if (startMs >= windows.endMs) return;
    for (const due of pattern.dues(random.stream(`round-${round}`))) {
      const dueMs = startMs + due.offsetMs;
      if (due.offsetMs >= windows.overMs || dueMs >= windows.endMs) break;
      const procedure = due.procedure ?? keys.do ?? "service-request";
      const arrival: { -readonly [Key in keyof Arrival]: Arrival[Key] } = {
        dueMs,
        procedure,
        device: due.device ?? (procedure === "trigger" ? nextTriggered() : nextDevice()),
        orAnyFree:
          keys.whenBusy === undefined ? due.device === undefined : keys.whenBusy === "other",
      };
      if (due.lastOfBatch) arrival.lastOfBatch = true;
      if (keys.priority !== undefined) arrival.priority = keys.priority;
      if (keys.apn !== undefined) arrival.apn = keys.apn;
      yield arrival;
    }
  }
}

function expectedBy(pattern: Pattern, windows: Windows, timeMs: number): number {
  const { firstMs, everyMs, overMs, count, endMs } = windows;
  const sinceMs = Math.min(timeMs, endMs) - firstMs;
  if (sinceMs <= 0) return 0;
  const finished = count === 1 ? 0 : Math.min(count, Math.ceil(sinceMs / everyMs)) - 1;
  const inLast = pattern.expectedBy(Math.min(overMs, sinceMs - finished * everyMs));
  return finished === 0 ? inLast : finished * pattern.expectedBy(overMs) + inLast;
}

export function planTraffic(
  entry: TrafficEntry,
  group: GroupSettings,
  { seed, durationMs, files }: TrafficContext,
): TrafficPlan | undefined {
  const { field, keys } = entry;
  const windows = windowsOf(entry, durationMs);
  if (windows === undefined) return undefined;
  const { overMs } = windows;
  const pattern = entry.shape.plan(keys, {
    entry: field,
    group,
    procedure: keys.do,
    overMs,
    files,
  });
  if (pattern === undefined) return undefined;
  const perWindow = keys.every === undefined ? 0 : pattern.expectedBy(overMs);
  if (perWindow > 0 && perWindow < PER_WINDOW_MIN) {
    field.at("every").error("repeats a window that is nearly always empty; raise rate or over");
  }
  if (keys.every && (perWindow * 1_000) / keys.every > limits.ratePerSecond) {
    field.at("every").error(`passes the limit of ${limits.ratePerSecond} requests/s; lengthen it`);
  }
  // The stream is named after the entry's place, so variants that share the entry share its draws.
  const random = new Random(seed).stream(`traffic/${group.name}/${field.name}`);
  return {
    group: group.name,
    shape: entry.shapeName,
    apn: keys.apn,
    procedures: pattern.procedures ?? (keys.do === undefined ? [] : [keys.do]),
    startMs: keys.at,
    overMs,
    everyMs: keys.every,
    arrivals: () => arrivalsOf(keys, pattern, windows, group.count, random),
    expectedBy: (timeMs) => (group.count === 0 ? 0 : expectedBy(pattern, windows, timeMs)),
  };
}
