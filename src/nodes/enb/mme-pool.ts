import type { Random } from "../../kernel/random.js";
import { OVERLOAD_ACTIONS, overloadNames, type AccessCause } from "../../protocol/access.js";
import type {
  OverloadStart,
  OverloadStop,
  S1SetupResponse,
  SetupFailure,
} from "../../protocol/messages/s1.js";
import { cellMetrics } from "../metrics.js";
import type { EnbCore } from "./core.js";
import { S1Interface } from "./s1-interface.js";
import type { Counter } from "../../kernel/instruments.js";
import type { Obstacle } from "../../kernel/node.js";

/** The MMEs of one eNodeB: S1 to each, and the choice among them. */
export class MmePool {
  private readonly interfaces = new Map<string, S1Interface>();
  private up: S1Interface[] = [];
  /**
   * Of two smooth weighted round robins. A stray from a dead MME comes back as a new UE, so with
   * one cycle its two visits would always go to different MMEs.
   */
  private readonly credits = {
    stray: new Map<S1Interface, number>(),
    fresh: new Map<S1Interface, number>(),
  };
  private readonly random: Random;
  private readonly losses: Counter;

  constructor(
    private readonly core: EnbCore,
    reliablePeers: readonly string[],
    private readonly onChange: (lost?: string) => void,
  ) {
    const { env, cell, labels } = core;
    this.random = env.random.stream("overload");
    this.losses = env.instruments.counter(cellMetrics.s1Losses, labels);
    for (const mme of cell.mmes) {
      const isReliable = reliablePeers.includes(mme);
      this.interfaces.set(mme, new S1Interface(core, mme, isReliable, () => this.tellSchemes(mme)));
    }
    env.instruments.gauge(cellMetrics.mmesUp, () => this.up.length, labels);
    const overloaded = (): number => this.up.filter(({ overload }) => overload).length;
    env.instruments.gauge(cellMetrics.mmesOverloaded, overloaded, labels);
  }

  get names(): string[] {
    return this.up.map(({ mme }) => mme);
  }

  get obstacle(): Obstacle | undefined {
    return [...this.interfaces.values()].find(({ obstacle }) => obstacle)?.obstacle;
  }

  has(mme: string): boolean {
    return this.interfaces.has(mme);
  }

  isUp(mme: string): boolean {
    return this.interfaces.get(mme)?.served !== undefined;
  }

  setUp(mme: string): void {
    this.lose(mme);
    this.interfaces.get(mme)?.beginSetup();
  }

  /** The MME has no S1 with this eNodeB. Only over a link that loses messages can that be news. */
  onDisowned(mme: string): void {
    if (this.isUp(mme) && this.interfaces.get(mme)?.isReliable === false) this.setUp(mme);
  }

  lose(mme: string): void {
    const wasUp = this.isUp(mme);
    this.interfaces.get(mme)?.lose();
    if (!wasUp) return;
    this.up = this.up.filter((other) => other.mme !== mme);
    this.losses.add();
    this.core.env.log.warn("S1 is down", { mme });
    this.onChange(mme);
    for (const { hooks } of this.core.parts.all) hooks.onMmeDown?.(mme);
  }

  onSetupResponse(mme: string, response: S1SetupResponse): void {
    if (this.isUp(mme)) return;
    this.interfaces.get(mme)?.serve(response);
    this.up = [...this.interfaces.values()].filter(({ served }) => served);
    this.core.env.log.info("S1 is set up", { mme });
    this.onChange();
  }

  onSetupFailure(mme: string, failure: SetupFailure): void {
    if (this.isUp(mme)) return;
    this.core.env.log.warn("S1 Setup was refused", { mme, cause: failure.cause });
    this.interfaces.get(mme)?.onSetupFailure(failure);
  }

  onConfigurationUpdate(mme: string, update: Partial<S1SetupResponse>): void {
    const s1 = this.interfaces.get(mme);
    if (s1?.served === undefined) return this.core.messenger.discard("unexpected");
    const { servedGummeis = [], relativeCapacity = s1.served.relativeCapacity } = update;
    const gummeis = servedGummeis.length > 0 ? servedGummeis : s1.served.servedGummeis;
    s1.serve({ servedGummeis: gummeis, relativeCapacity });
    this.core.s1.send(mme, "mmeConfigurationUpdateAcknowledge", {});
  }

  onOverloadStart(mme: string, start: OverloadStart): void {
    this.interfaces.get(mme)?.setOverload(start, start.gummeis);
  }

  onOverloadStop(mme: string, { gummeis }: OverloadStop): void {
    this.interfaces.get(mme)?.setOverload(undefined, gummeis);
  }

  /** The UE's own MME if it is here; otherwise by capacity, among those that would take it. */
  choose(mmeCode: number | undefined, cause: AccessCause): S1Interface | undefined {
    if (this.up.length < 2) return this.up[0];
    const own = this.up.find(({ codes }) => mmeCode !== undefined && codes.includes(mmeCode));
    if (own !== undefined) return own;
    const willing = this.up.filter(
      ({ overload }) => overload === undefined || !overloadNames(overload.action, cause),
    );
    const credits = this.credits[mmeCode === undefined ? "fresh" : "stray"];
    let chosen: S1Interface | undefined;
    let most = -Infinity;
    let total = 0;
    for (const s1 of willing.length > 0 ? willing : this.up) {
      const weight = s1.served?.relativeCapacity ?? 0;
      const credit = (credits.get(s1) ?? 0) + weight;
      total += weight;
      credits.set(s1, credit);
      if (credit > most) [chosen, most] = [s1, credit];
    }
    if (chosen !== undefined) credits.set(chosen, most - total);
    return chosen;
  }

  /** Whether an Overload Start of that MME turns this access away. */
  rejects(s1: S1Interface, mmeCode: number | undefined, cause: AccessCause): boolean {
    const overload = s1.overloadFor(mmeCode);
    if (overload === undefined || !overloadNames(overload.action, cause)) return false;
    const percent = overload.trafficLoadReductionPercent;
    return percent === undefined || this.random.chance(percent / 100);
  }

  private tellSchemes(mme: string): void {
    const start = this.interfaces.get(mme)?.overload;
    const action = start && OVERLOAD_ACTIONS[start.action];
    const percent = start?.trafficLoadReductionPercent;
    const overload = action && (percent ? { action, reductionPercent: percent } : { action });
    for (const { hooks } of this.core.parts.all) hooks.onOverload?.(mme, overload);
  }
}
