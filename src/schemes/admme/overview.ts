import type { pb } from "../payloads.js";
import type { Site, Tree } from "./tree.js";

/** The whole network, as the sites' reports show it. A figure with nothing behind it is 0. */
export interface Overview {
  readonly rttMs: number;
  readonly activity: number;
  /** Switches in a period, over the number of UEs. */
  readonly switchRate: number;
  readonly fairness: number;
  readonly loadMax: number;
}

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
const over = (above: number, below: number): number => (below > 0 ? above / below : 0);

/** Jain's index. */
export function fairnessOf(loads: readonly number[]): number {
  return over(sum(loads) ** 2, loads.length * sum(loads.map((load) => load ** 2)));
}

export function overviewOf(
  tree: Tree,
  reportOf: (site: Site) => pb.AdmmeReport | undefined,
): Overview {
  const all = (key: "load" | "rttSumMs" | "activitySum" | "activities" | "switches"): number[] =>
    tree.sites.map((site) => reportOf(site)?.[key] ?? 0);
  const meanLoads = (["enb", "sgw", "pgw"] as const).map((tier) => {
    const sites = tree.inTier(tier);
    return over(sum(sites.map((site) => reportOf(site)?.load ?? 0)), sites.length);
  });
  const ues = sum(all("load"));
  return {
    rttMs: over(sum(all("rttSumMs")), ues),
    activity: over(sum(all("activitySum")), sum(all("activities"))),
    switchRate: over(sum(all("switches")), ues),
    fairness: fairnessOf(meanLoads),
    loadMax: Math.max(...all("load")),
  };
}
