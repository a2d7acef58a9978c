import type { Clock } from "../../kernel/clock.js";
import { actionNumbered, OVERLOAD_ACTIONS } from "../../protocol/access.js";
import type { OverloadStart } from "../../protocol/messages/s1.js";
import { Repeater } from "../common/repeater.js";
import type { Overload } from "../hooks/mme.js";

interface Told {
  start: OverloadStart | undefined;
  readonly repeater: Repeater;
}

function startOf({ action, reductionPercent }: Overload): OverloadStart {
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
export class OverloadAnnouncer {
  private readonly told = new Map<string, Told>();
  private forAll: OverloadStart | undefined;

  /** `send` gets undefined for an Overload Stop. */
  constructor(
    private readonly clock: Clock,
    private readonly reliablePeers: readonly string[],
    private readonly send: (enb: string, start: OverloadStart | undefined) => void,
  ) {}

  get enbs(): string[] {
    return [...this.told.keys()];
  }

  get isInForce(): boolean {
    return [...this.told.values()].some(({ start }) => start);
  }

  has(enb: string): boolean {
    return this.told.has(enb);
  }

  startAt(enb: string): OverloadStart | undefined {
    return this.told.get(enb)?.start;
  }

  add(enb: string): void {
    const isReliable = this.reliablePeers.includes(enb);
    const repeater = new Repeater(this.clock, () => this.send(enb, told.start), isReliable);
    const told: Told = { start: undefined, repeater };
    this.remove(enb);
    this.told.set(enb, told);
    this.tell(told, this.forAll);
  }

  remove(enb: string): void {
    this.told.get(enb)?.repeater.stop();
    this.told.delete(enb);
  }

  set(overload: Overload | undefined, enb: string | undefined): void {
    const start = overload && startOf(overload);
    if (enb !== undefined) return this.tell(this.told.get(enb), start);
    this.forAll = start;
    for (const told of this.told.values()) this.tell(told, start);
  }

  private tell(told: Told | undefined, start: OverloadStart | undefined): void {
    if (told === undefined) return;
    const samePercent =
      told.start?.trafficLoadReductionPercent === start?.trafficLoadReductionPercent;
    if (samePercent && told.start?.action === start?.action) return;
    told.start = start;
    told.repeater.announce({ holds: start !== undefined });
  }
}
