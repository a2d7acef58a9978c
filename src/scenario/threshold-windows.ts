// The end of a threshold such as `groups.phones.successRate > 99% from 10s to 20s`.
import { formatDuration, parseDurationMs } from "../kernel/units.js";
import { nameOfWindow } from "../nodes/common/request-tally.js";
import type { NodeSettings } from "../nodes/node-settings.js";
import type { TimeWindow } from "../nodes/settings.js";
import type { Threshold } from "./plan.js";

export interface RunTimes {
  readonly durationMs: number;
  readonly drainMs: number;
  readonly sampleIntervalMs: number;
}

const OF_GROUPS = [
  ...["requested", "succeeded", "failed", "skipped", "pending", "successRate"],
  ...["late", "onTimeRate", "latencyMs", "failures"],
];
const OF_SERVERS = ["received", "served", "rejected", "dropped", "dropRate", "queueWaitMs"];

const WINDOW = /^(?:from +(.+?))? *(?:\bto +(.+))?$/;

/** The value, and the window if one follows it; or what is wrong with that. */
export function splitWindow(text: string): { value: string; window?: TimeWindow } | string {
  const at = text.search(/ (from|to)\b/);
  if (at === -1) return { value: text };
  const [written, from = "0s", to] = WINDOW.exec(text.slice(at).trim()) ?? [];
  const fromMs = parseDurationMs(from);
  const toMs = to === undefined ? Infinity : parseDurationMs(to);
  if (written === undefined || fromMs === undefined || toMs === undefined) {
    return "expected a window such as from 60s, or from 10s to 20s";
  }
  if (toMs <= fromMs) return "the window must end after it begins";
  return { value: text.slice(0, at), window: { fromMs, toMs } };
}

/** Why this figure cannot be judged over this window; nothing if it can. */
export function whyNoWindow(
  [part, ...rest]: readonly string[],
  { fromMs, toMs }: TimeWindow,
  { durationMs, drainMs, sampleIntervalMs }: RunTimes,
): string | undefined {
  const isServer = ["mme", "shield", "hss", "gateway"].includes(part ?? "");
  const keys = part === "groups" ? OF_GROUPS : isServer ? OF_SERVERS : undefined;
  if (part !== "radio" && keys === undefined) {
    return "is of the whole run; a window is for groups, radio, mme, shield, hss and gateway";
  }
  if (keys?.includes(rest[isServer ? 0 : 1] ?? "") === false) {
    return `is of the whole run; with a window, choose from ${keys.join(", ")}`;
  }
  const endMs = durationMs + (part === "groups" ? 0 : drainMs);
  if (fromMs >= endMs) {
    return `has nothing to measure after ${formatDuration(endMs)}; begin earlier, or raise duration`;
  }
  const isOnSample = (ms: number): boolean =>
    ms === Infinity || Math.abs(ms / sampleIntervalMs - Math.round(ms / sampleIntervalMs)) < 1e-9;
  if (part === "groups" || (isOnSample(fromMs) && isOnSample(toMs))) return undefined;
  const step = formatDuration(sampleIntervalMs);
  return `is sampled every ${step}; use multiples of that in the window, or set sampleEvery`;
}

/** Each window over which the requests of a group must be counted, once. */
export function groupWindowsOf(
  thresholds: readonly Threshold[],
): NonNullable<NodeSettings["windows"]> {
  const windows = thresholds.flatMap(({ path: [part, group = ""], window }) =>
    part === "groups" && window ? { ...window, group } : [],
  );
  return [...new Map(windows.map((one) => [`${one.group}.${nameOfWindow(one)}`, one])).values()];
}
