import type { Random } from "../api.js";
import { controlled, delayActivity, loadActivity, pushDelays, remap, step } from "./attractor.js";
import type { Options } from "./options.js";
import type { RouteReading } from "./route-monitor.js";
import { lineOf, type Route, type Site, type Tree } from "./tree.js";
import type { UeState } from "./ue-state.js";

/** One request, at the site that holds its UE. */
export interface Choice {
  readonly ue: UeState;
  readonly mmeCode: number;
  readonly route: Route;
  /** Only for a policy that `surveys`. */
  readonly reading: RouteReading | undefined;
  readonly threshold: number | undefined;
}

export interface Policy {
  /** Whether it needs stamps and probes. */
  readonly surveys: boolean;
  /** The ADMME that is to hold the UE; undefined to leave it where it is. */
  choose(choice: Choice): number | undefined;
}

interface Setting {
  readonly options: Options;
  readonly tree: Tree;
  readonly random: Random;
  /** How much of the load of one of this site's ADMMEs is already on its way elsewhere. */
  readonly leavingFrom: (mmeCode: number) => number;
}

function anyOf(site: Site | undefined, mmeCode: number, random: Random): number | undefined {
  return site === undefined || site.codes.includes(mmeCode) ? undefined : random.pick(site.codes);
}

function attractor({ options, random }: Setting): Policy {
  const { window, delayWeight, gain } = options;
  const noise = (): number => options.noise * random.normal();
  return {
    surveys: true,
    choose({ ue, mmeCode, route, reading, threshold }) {
      if (reading === undefined) return undefined;
      remap(ue, route, window);
      const ofDelay = delayActivity(ue, route.path.length - 1, options);
      pushDelays(ue, reading.reachMs, window);
      const ofLoad = loadActivity(reading.loads, route.codes.indexOf(mmeCode));
      const activity = delayWeight * ofDelay + (1 - delayWeight) * ofLoad;
      ue.activity = controlled(activity, threshold, gain);
      return route.codes[step(ue.levels, ue.activity, options, noise)];
    },
  };
}

function central({ tree }: Setting): Policy {
  const [pgw] = tree.inTier("pgw");
  return { surveys: false, choose: () => pgw?.id };
}

function nearest({ random }: Setting): Policy {
  return { surveys: false, choose: ({ route, mmeCode }) => anyOf(route.enb, mmeCode, random) };
}

/** Deals a UE that is new to a cell to that cell's eNodeB, SGW or PGW, so that all sites fill evenly. */
function roundRobin({ tree, random }: Setting): Policy {
  const cycle = (["enb", "sgw", "pgw"] as const)
    .map((tier) => tree.inTier(tier))
    .flatMap((sites, height) =>
      sites.map((_, turn) => ({ height, at: (turn + 0.5) / sites.length })),
    )
    .sort((a, b) => a.at - b.at);
  const turns = new Map<Site, number>();
  return {
    surveys: false,
    choose({ ue, route: { enb }, mmeCode }) {
      if (ue.enbSite === enb.id) return undefined;
      const turn = turns.get(enb) ?? random.below(cycle.length);
      turns.set(enb, (turn + 1) % cycle.length);
      return anyOf(lineOf(enb)[cycle[turn]?.height ?? 0], mmeCode, random);
    },
  };
}

function twoChoices({ random, leavingFrom }: Setting): Policy {
  return {
    surveys: true,
    choose({ route: { codes }, mmeCode, reading }) {
      const loadAt = (at: number): number => reading?.loads[at] ?? Infinity;
      const first = random.below(codes.length);
      const second = (first + 1 + random.below(codes.length - 1)) % codes.length;
      const lighter = loadAt(second) < loadAt(first) ? second : first;
      // A site that counted those would shed too many, and the others would then rush in.
      const own = loadAt(codes.indexOf(mmeCode)) - leavingFrom(mmeCode);
      return loadAt(lighter) < own - 1 ? codes[lighter] : undefined;
    },
  };
}

export const policies: Record<Options["policy"], (setting: Setting) => Policy> = {
  attractor,
  central,
  nearest,
  "round-robin": roundRobin,
  "two-choices": twoChoices,
};
