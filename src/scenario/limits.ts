import { UNLIMITED_QUEUE_LENGTH } from "../nodes/settings.js";

const DAY_MS = 86_400_000;

/** Input past any of these is refused before anything runs. docs/scenarios.md lists them. */
export const limits = {
  scenarioBytes: 1_000_000,
  aliases: 1_000,
  nesting: 32,
  /** Counted with aliases expanded. */
  values: 200_000,
  nameLength: 63,
  variants: 64,
  groups: 100,
  devices: 2_000_000,
  cells: 1_000,
  swarms: 64,
  poolMembers: 64,
  queueLength: UNLIMITED_QUEUE_LENGTH,
  trafficEntries: 100,
  ratePerSecond: 1_000_000,
  durationMs: 100 * DAY_MS,
  samples: 100_000,
  faults: 1_000,
  thresholds: 1_000,
  /** Pairs of a group and a window that thresholds name. */
  groupWindows: 200,
  traceBytes: 2_000_000_000,
  /** Of a trace that must be in memory: a capture, counts, or rows that are out of order. */
  traceRowsHeld: 2_000_000,
  subscriberBytes: 400_000_000,
  rowLength: 65_536,
} as const;
