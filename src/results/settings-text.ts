// Settings in words, for `check` and the report.
import { formatDuration } from "../kernel/units.js";
import type { BackEndSettings, GroupSettings, QueueSettings } from "../nodes/settings.js";
import { formatCount, formatPercent } from "./format.js";

export function perSecond(rate: number): string {
  if (rate === Infinity) return "unlimited";
  return `${rate < 100 ? Number(rate.toPrecision(3)) : formatCount(rate)}/s`;
}

/** Empty for a queue that serves all, first come first served. */
export function disciplineWords({ order, staleAfterMs = Infinity }: QueueSettings): string[] {
  return [
    ...(order === "priority" ? ["served by priority"] : []),
    ...(staleAfterMs < Infinity ? [`stale after ${formatDuration(staleAfterMs)}`] : []),
  ];
}

export function backEndText(settings: BackEndSettings): string {
  return [
    `capacity ${perSecond(settings.capacityPerSecond)}`,
    `queue ${formatCount(settings.queueLengthMax)}`,
    `delay ${formatDuration(settings.delayMs)}`,
    `given up after ${formatDuration(settings.timeoutMs)}`,
  ].join(", ");
}

/** Empty for devices that keep to the standard. */
export function misbehaviourWords(group: GroupSettings): string[] {
  const { timers, ignores = [], rebootAfterMs, provisioned } = group;
  const { jitter = 0, ...lengths } = timers ?? {};
  return [
    ...Object.entries<number>(lengths).map(([name, ms]) => `${name} ${formatDuration(ms)}`),
    ...(jitter > 0 ? [`jitter ${formatPercent(jitter)}`] : []),
    ...ignores.map((restraint) => `ignores ${restraint}`),
    ...(rebootAfterMs === undefined ? [] : [`reboots after ${formatDuration(rebootAfterMs)}`]),
    ...(provisioned === false ? ["unknown to the HSS"] : []),
  ];
}
