import { actionNumbered, OVERLOAD_ACTIONS } from "../../protocol/access.js";
import { MME_GROUP } from "../../protocol/identities.js";
import {
  S1Cause,
  type OverloadStart as Start,
  type S1SetupRequest,
} from "../../protocol/messages/s1.js";
import { Repeater } from "../common/repeater.js";
import type { Overload } from "../hooks/mme.js";
import { mmeMetrics } from "../metrics.js";
import type { Connections } from "./connections.js";
import type { MmeCore } from "./core.js";

const TIME_TO_WAIT_S = 10;

interface Association {
  overload: Start | undefined;
  readonly repeater: Repeater;
}

function startOf({ action, reductionPercent }: Overload): Start {
  const number = actionNumbered(action);
  if (number === undefined) throw new RangeError(`the actions are ${OVERLOAD_ACTIONS.join(", ")}`);
  const percent = reductionPercent ?? 0;
  if (
    reductionPercent !== undefined &&
    !(Number.isInteger(percent) && percent >= 1 && percent <= 99)
  ) {
    throw new RangeError(`reductionPercent is a whole number from 1 to 99, not ${percent}`);
  }
  return { action: number, trafficLoadReductionPercent: reductionPercent };
}

/** The eNodeBs with which S1 is set up, and the overload state that each has been told. */
export class EnbTable {
  private readonly associations = new Map<string, Association>();
  private readonly areas = new Map<number, string[]>();
  private overloadForAll: Start | undefined;

  constructor(
    private readonly core: MmeCore,
    private readonly connections: Connections,
    private readonly reliablePeers: readonly string[],
  ) {
    const { env, network } = core;
    for (const { tac, enb } of network.cells) {
      const area = this.areas.get(tac);
      if (area === undefined) this.areas.set(tac, [enb]);
      else area.push(enb);
    }
    env.instruments.gauge(mmeMetrics.enbs, () => this.associations.size);
    const overloaded = (): boolean => [...this.associations.values()].some((each) => each.overload);
    env.instruments.gauge(mmeMetrics.overloaded, () => Number(overloaded()));
  }

  get names(): string[] {
    return [...this.associations.keys()];
  }

  get isComplete(): boolean {
    const { network, site } = this.core;
    return network.cells.every(({ enb, mmes }) => this.has(enb) || !mmes.includes(site.name));
  }

  has(enb: string): boolean {
    return this.associations.has(enb);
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
    const association: Association = {
      overload: undefined,
      repeater: new Repeater(
        env.clock,
        () => {
          if (association.overload) routes.send(enb, "overloadStart", association.overload);
          else routes.send(enb, "overloadStop", {});
        },
        this.reliablePeers.includes(enb),
      ),
    };
    this.associations.set(enb, association);
    const { name: mmeName, codes, relativeCapacity } = site;
    const servedGummeis = [{ plmns: [plmn], mmeGroups: [MME_GROUP], mmeCodes: codes }];
    routes.send(enb, "s1SetupResponse", { mmeName, servedGummeis, relativeCapacity });
    env.log.info("S1 is set up", { enb });
    this.tell(association, this.overloadForAll);
    for (const { hooks } of parts.all) hooks.onEnbUp?.(enb);
  }

  remove(enb: string): void {
    this.associations.get(enb)?.repeater.stop();
    this.associations.delete(enb);
    this.connections.closeAllOf(enb);
  }

  setOverload(overload: Overload | undefined, enb: string | undefined): void {
    const start = overload && startOf(overload);
    if (enb !== undefined) return this.tell(this.associations.get(enb), start);
    this.overloadForAll = start;
    for (const association of this.associations.values()) this.tell(association, start);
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

  private tell(association: Association | undefined, start: Start | undefined): void {
    if (association === undefined) return;
    const told = association.overload;
    const samePercent = told?.trafficLoadReductionPercent === start?.trafficLoadReductionPercent;
    if (samePercent && told?.action === start?.action) return;
    association.overload = start;
    association.repeater.announce({ holds: start !== undefined });
  }
}
