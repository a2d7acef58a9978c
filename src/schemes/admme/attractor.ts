// Attractor selection for one UE. Equation numbers are the paper's.
import type { Options } from "./options.js";
import type { Route } from "./tree.js";

/** What the algorithm remembers of a UE. */
export interface Memory {
  codes: readonly number[];
  /** m, for each of `codes`. */
  levels: number[];
  sites: readonly number[];
  /** `window` delay samples for each of `sites`, the newest first. */
  delaysMs: number[];
}

/** Follows a new set of candidates: newcomers start at 0, and leavers are dropped. */
export function remap(memory: Memory, { codes, siteIds }: Route, window: number): void {
  if (memory.codes === codes) return;
  const delaysMs: number[] = [];
  for (const id of siteIds) {
    const first = memory.sites.indexOf(id) * window;
    for (let age = 0; age < window; age++) {
      delaysMs.push(first < 0 ? 0 : (memory.delaysMs[first + age] ?? 0));
    }
  }
  const levels: number[] = [];
  for (const code of codes) {
    const at = memory.codes.indexOf(code);
    levels.push(at < 0 ? 0 : (memory.levels[at] ?? 0));
  }
  memory.codes = codes;
  memory.levels = levels;
  memory.sites = siteIds;
  memory.delaysMs = delaysMs;
}

/**
 * Adds a request's samples, given the one-way delay from the UE to each site of the path. The
 * nearer a site is to the UE, the larger its sample; one that is off the path gets 0.
 */
export function pushDelays(memory: Memory, reachMs: readonly number[], window: number): void {
  const { delaysMs } = memory;
  const wholeMs = reachMs[reachMs.length - 1] ?? 0;
  for (let site = 0; site < memory.sites.length; site++) {
    const first = site * window;
    for (let at = first + window - 1; at > first; at--) delaysMs[at] = delaysMs[at - 1] ?? 0;
    delaysMs[first] = site < reachMs.length ? 2 * wholeMs - (reachMs[site] ?? 0) : 0;
  }
}

/** Eq. 3, for the site at `holder` in `memory.sites`. */
export function delayActivity(
  { sites, delaysMs }: Memory,
  holder: number,
  { window, epsilon }: Pick<Options, "window" | "epsilon">,
): number {
  let own = 0;
  let best = 0;
  for (let site = 0; site < sites.length; site++) {
    let sum = 0;
    for (let age = 0; age < window; age++) sum += (delaysMs[site * window + age] ?? 0) / (age + 1);
    if (site === holder) own = sum;
    best = Math.max(best, sum);
  }
  return best === 0 ? 1 : (own / best) ** epsilon;
}

/** Eq. 4. The holder has the UE itself, so its load is at least 1. */
export function loadActivity(loads: readonly number[], holder: number): number {
  let least = Infinity;
  for (const load of loads) least = Math.min(least, load);
  return Math.min(1, least / Math.max(1, loads[holder] ?? 1));
}

/** Eq. 6 and 7. */
export function controlled(activity: number, threshold: number | undefined, gain: number): number {
  if (threshold === undefined) return activity;
  return Math.max(activity, 1 / (1 + Math.exp(-gain * (activity - threshold))));
}

/** Eq. 5, as one Euler step of size 1. Gives the index of the highest level. */
export function step(
  levels: number[],
  activity: number,
  { beta, gamma }: Pick<Options, "beta" | "gamma">,
  noise: () => number,
): number {
  const pull = activity * (beta * activity ** gamma + Math.SQRT1_2);
  let highest = -Infinity;
  for (const level of levels) highest = Math.max(highest, level);
  let chosen = 0;
  for (let at = 0; at < levels.length; at++) {
    const level = levels[at] ?? 0;
    // As printed, a level far below zero could make the divisor zero.
    const divisor = 1 + Math.max(0, highest * highest - level * level);
    const next = level + pull / divisor - activity * level + noise();
    levels[at] = next;
    if (next > (levels[chosen] ?? 0)) chosen = at;
  }
  return chosen;
}
