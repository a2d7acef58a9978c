import type { Timer } from "../../kernel/clock.js";
import type { Random } from "../../kernel/random.js";
import { OVERLOAD_ACTIONS, overloadNames, type AccessCause } from "../../protocol/access.js";
import type { pb } from "../../protocol/codec.js";
import { plmnForS1ap } from "../../protocol/identities.js";
import { Repeater, STALE_AFTER_MS } from "../common/repeater.js";
import { cellMetrics } from "../metrics.js";
import type { EnbCore } from "./core.js";

export interface Member {
  readonly name: string;
  readonly setup: Repeater;
  /** Undefined until S1 is set up. */
  served: pb.S1SetupResponse | undefined;
  overload: pb.OverloadStart | undefined;
  overloadLapse?: Timer;
  /**
   * Of two smooth weighted round robins. A stray from a dead member comes back as a new UE, so
   * with one cycle its two visits would always go to different members.
   */
  readonly credits: { stray: number; fresh: number };
}

/** The MMEs of one eNodeB: S1 Setup, the overload state of each, and the choice among them. */
export class MmePool {
  private readonly members = new Map<string, Member>();
  private up: Member[] = [];
  private readonly random: Random;

  constructor(
    private readonly core: EnbCore,
    private readonly onChange: (lost?: string) => void,
  ) {
    const { env, cell, network, messenger, labels } = core;
    this.random = env.random.stream("overload");
    const request = {
      plmn: plmnForS1ap(network.plmn),
      enbId: cell.id,
      enbName: cell.enb,
      tac: cell.tac,
      defaultPagingDrxMs: network.paging.cycleMs,
    };
    for (const name of cell.mmes) {
      const setup = new Repeater(env.clock, () => messenger.send(name, "s1SetupRequest", request));
      const credits = { stray: 0, fresh: 0 };
      this.members.set(name, { name, setup, served: undefined, overload: undefined, credits });
    }
    env.instruments.gauge(cellMetrics.mmesUp, () => this.up.length, labels);
    const overloaded = (): number => this.up.filter((member) => member.overload).length;
    env.instruments.gauge(cellMetrics.mmesOverloaded, overloaded, labels);
  }

  get names(): string[] {
    return this.up.map((member) => member.name);
  }

  has(name: string): boolean {
    return this.members.has(name);
  }

  isUp(name: string): boolean {
    return this.members.get(name)?.served !== undefined;
  }

  setUp(name: string): void {
    this.lose(name);
    this.members.get(name)?.setup.announce({ holds: true });
  }

  lose(name: string): void {
    const member = this.members.get(name);
    member?.setup.stop();
    if (member?.served === undefined) return;
    this.setOverload(name, undefined);
    member.served = undefined;
    this.up = this.up.filter((other) => other !== member);
    this.core.env.log.warn("S1 is down", { mme: name });
    this.onChange(name);
    for (const { hooks } of this.core.parts.all) hooks.onMmeDown?.(name);
  }

  onSetupResponse(name: string, response: pb.S1SetupResponse): void {
    const member = this.members.get(name);
    if (member === undefined || member.served !== undefined) return;
    member.setup.stop();
    member.served = response;
    this.up = [...this.members.values()].filter((each) => each.served);
    this.core.env.log.info("S1 is set up", { mme: name });
    this.onChange();
  }

  onSetupFailure(name: string, failure: pb.S1SetupFailure): void {
    const member = this.members.get(name);
    if (member === undefined || member.served !== undefined) return;
    this.core.env.log.warn("S1 Setup was refused", { mme: name, cause: failure.cause });
    member.setup.postpone(Math.min(60, Math.max(1, failure.timeToWaitS)) * 1_000);
  }

  setOverload(name: string, start: pb.OverloadStart | undefined): void {
    const member = this.members.get(name);
    if (member?.served === undefined) return;
    member.overloadLapse?.cancel();
    member.overloadLapse = start && this.core.env.clock.after(STALE_AFTER_MS, this.lapse, name);
    const percent = start?.trafficLoadReductionPercent;
    const before = member.overload;
    if (before?.action === start?.action && before?.trafficLoadReductionPercent === percent) return;
    member.overload = start;
    const action = start && OVERLOAD_ACTIONS[start.action];
    const overload = action && (percent ? { action, reductionPercent: percent } : { action });
    for (const { hooks } of this.core.parts.all) hooks.onOverload?.(name, overload);
  }

  /** The UE's own MME if it is here; otherwise by capacity, among those that would take it. */
  choose(mmeCode: number | undefined, cause: AccessCause): Member | undefined {
    if (this.up.length < 2) return this.up[0];
    const own = this.up.find(({ served }) => served?.mmeCodes.includes(mmeCode ?? -1));
    if (own !== undefined) return own;
    const willing = this.up.filter(
      ({ overload }) => overload === undefined || !overloadNames(overload.action, cause),
    );
    const cycle = mmeCode === undefined ? "fresh" : "stray";
    let chosen: Member | undefined;
    let total = 0;
    for (const member of willing.length > 0 ? willing : this.up) {
      const weight = member.served?.relativeCapacity ?? 0;
      total += weight;
      member.credits[cycle] += weight;
      if (chosen === undefined || member.credits[cycle] > chosen.credits[cycle]) chosen = member;
    }
    if (chosen !== undefined) chosen.credits[cycle] -= total;
    return chosen;
  }

  /** Whether the member's Overload Start turns this access away. */
  rejects({ overload }: Member, cause: AccessCause): boolean {
    if (overload === undefined || !overloadNames(overload.action, cause)) return false;
    const percent = overload.trafficLoadReductionPercent;
    return percent === 0 || this.random.chance(percent / 100);
  }

  private readonly lapse = (name: string): void => this.setOverload(name, undefined);
}
