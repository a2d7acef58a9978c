import type { MmeSite, NetworkSettings } from "../api.js";

export interface Site extends Pick<MmeSite, "name" | "codes" | "tier"> {
  /** Its first MME code. */
  readonly id: number;
  readonly parent: Site | undefined;
  /** The scenario's, for the figures. No decision reads them. */
  readonly delaysMs: MmeSite["delaysMs"];
}

/** The way from a UE's eNodeB to the site that holds it, and the candidates that follow. */
export interface Route {
  readonly enb: Site;
  /** Both ends included, the eNodeB's site first. */
  readonly path: readonly Site[];
  /** The path, and then the UE's own SGW and the PGW where they are off it. */
  readonly sites: readonly Site[];
  readonly siteIds: readonly number[];
  /** The ADMMEs of those sites, in the same order. */
  readonly codes: readonly number[];
  readonly configuredRttMs: number;
}

/** The site, its parent, and so on up to the PGW. */
export function lineOf(site: Site | undefined): Site[] {
  return site === undefined ? [] : [site, ...lineOf(site.parent)];
}

export function routeBetween(enb: Site, holder: Site): Route {
  const [above, aboveHolder] = [lineOf(enb), lineOf(holder)];
  const up = above.filter((site) => !aboveHolder.includes(site));
  const down = aboveHolder.filter((site) => !above.includes(site)).reverse();
  const path = [...above.slice(0, up.length + 1), ...down];
  const sites = [...new Set([...path, ...above])];
  const oneWayMs = [...up, ...down].reduce(
    (sumMs, site) => sumMs + (site.delaysMs?.toParent ?? 0),
    enb.delaysMs?.fromUes ?? 0,
  );
  const siteIds = sites.map(({ id }) => id);
  const codes = sites.flatMap((site) => site.codes);
  return { enb, path, sites, siteIds, codes, configuredRttMs: 2 * oneWayMs };
}

/** The sites that every node is provisioned with. */
export class Tree {
  readonly sites: Site[] = [];
  private readonly byName = new Map<string, Site>();
  private readonly byId = new Map<number, Site>();

  /** Parents come before their children in `mmes`. */
  constructor({ mmes, cells }: NetworkSettings) {
    for (const { name, codes, tier, parent = "", delaysMs } of mmes) {
      const site = { id: codes[0] ?? 0, name, codes, tier, parent: this.at(parent), delaysMs };
      this.sites.push(site);
      this.byName.set(name, site);
      this.byId.set(site.id, site);
    }
    for (const cell of cells) {
      const site = this.at(cell.mmes[0] ?? "");
      if (site !== undefined) this.byName.set(cell.enb, site);
    }
  }

  /** The site of an MME process or of an eNodeB. */
  at(node: string): Site | undefined {
    return this.byName.get(node);
  }

  withId(id: number): Site | undefined {
    return this.byId.get(id);
  }

  inTier(tier: Site["tier"]): Site[] {
    return this.sites.filter((site) => site.tier === tier);
  }
}
