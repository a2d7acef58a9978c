import { MME_GROUP } from "../../protocol/identities.js";
import { S1Cause, type S1SetupRequest } from "../../protocol/messages/s1.js";
import { mmeMetrics } from "../metrics.js";
import type { Connections } from "./connections.js";
import type { MmeCore } from "./core.js";
import { OverloadAnnouncer } from "../admission/overload-announcer.js";

const TIME_TO_WAIT_S = 10;

/** The eNodeBs with which S1 is set up, and their tracking areas. */
export class EnbTable {
  readonly overload: OverloadAnnouncer;
  private readonly areas = new Map<number, string[]>();

  constructor(
    private readonly core: MmeCore,
    private readonly connections: Connections,
    reliablePeers: readonly string[],
  ) {
    const { env, network, routes } = core;
    this.overload = new OverloadAnnouncer(env.clock, reliablePeers, (enb, start) =>
      start ? routes.send(enb, "overloadStart", start) : routes.send(enb, "overloadStop", {}),
    );
    for (const { tac, enb } of network.cells) {
      const area = this.areas.get(tac);
      if (area === undefined) this.areas.set(tac, [enb]);
      else area.push(enb);
    }
    env.instruments.gauge(mmeMetrics.enbs, () => this.names.length);
    env.instruments.gauge(mmeMetrics.overloaded, () => Number(this.overload.isInForce));
  }

  get names(): string[] {
    return this.overload.enbs;
  }

  get isComplete(): boolean {
    const { network, site } = this.core;
    return network.cells.every(({ enb, mmes }) => this.has(enb) || !mmes.includes(site.name));
  }

  has(enb: string): boolean {
    return this.overload.has(enb);
  }

  /** A site reaches every eNodeB through the tree. */
  reaches(enb: string): boolean {
    return this.core.site.tier !== "pool" || this.has(enb);
  }

  /** Of one tracking area, or of all. */
  reachableIn(tac?: number): string[] {
    const enbs = tac === undefined ? [...this.areas.values()].flat() : (this.areas.get(tac) ?? []);
    return enbs.filter((enb) => this.reaches(enb));
  }

  /** A second S1 Setup means that the eNodeB has started afresh. */
  onSetupRequest(enb: string, request: S1SetupRequest): void {
    const { env, plmn, site, routes, parts } = this.core;
    if (!request.tais.some((tai) => tai.plmn === plmn)) {
      const failure = { cause: S1Cause.unknownPlmn, timeToWaitS: TIME_TO_WAIT_S };
      return routes.send(enb, "s1SetupFailure", failure);
    }
    this.remove(enb);
    this.learnAreas(enb, request.tais);
    const { name: mmeName, codes, relativeCapacity } = site;
    const servedGummeis = [{ plmns: [plmn], mmeGroups: [MME_GROUP], mmeCodes: codes }];
    routes.send(enb, "s1SetupResponse", { mmeName, servedGummeis, relativeCapacity });
    env.log.info("S1 is set up", { enb });
    this.overload.add(enb);
    for (const { hooks } of parts.all) hooks.onEnbUp?.(enb);
  }

  remove(enb: string): void {
    this.overload.remove(enb);
    this.connections.closeAllOf(enb);
  }

  /** An eNodeB of another make is in the areas that it names, not those that were planned. */
  private learnAreas(enb: string, tais: S1SetupRequest["tais"]): void {
    const tacs = new Set(tais.map(({ tac }) => tac));
    for (const [tac, enbs] of this.areas) {
      if (!tacs.has(tac) && enbs.includes(enb)) enbs.splice(enbs.indexOf(enb), 1);
      if (enbs.length === 0) this.areas.delete(tac);
    }
    for (const tac of tacs) {
      const enbs = this.areas.get(tac) ?? [];
      if (!enbs.includes(enb)) this.areas.set(tac, [...enbs, enb]);
    }
  }
}
