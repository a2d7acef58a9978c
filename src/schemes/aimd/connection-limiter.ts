import type { Counter, EnbApi, SwarmHooks, Wait } from "../api.js";
import { pb, tryDecode } from "../payloads.js";
import type { Allowance } from "./allowance.js";
import { aimdMetrics } from "./metrics.js";

const FIRST_WAIT_MS_MAX = 1_000;
const WAIT_MS_MAX = 60_000;

export interface LimitRule {
  /** Credit grows at this many times the allowance, but no faster than its ceiling. */
  readonly slack: number;
  /** Whether unused credit is kept, up to the MME's `burst`. Otherwise only its fraction is. */
  readonly saves: boolean;
  /** Spreads the rejected devices' return at the cell's share. Otherwise they are back at once. */
  readonly paces: boolean;
}

/** Rejects the connections that exceed an allowance. */
export class ConnectionLimiter {
  private readonly credits = new WeakMap<Allowance, { amount: number; slot: number }>();
  private readonly rejected: Counter;
  /** The time over which rejected devices are booked to return. */
  private booked = { fromMs: 0, untilMs: 0 };

  constructor(
    private readonly enb: EnbApi,
    private readonly rule: LimitRule,
  ) {
    this.rejected = enb.instruments.counter(aimdMetrics.turnedAway, { cell: String(enb.cell.id) });
  }

  admit(allowance: Allowance): Wait | undefined {
    if (this.takeCredit(allowance)) return undefined;
    this.rejected.add();
    const waitMs = this.rule.paces ? this.bookReturn(allowance) : 0;
    return { waitS: Math.ceil(waitMs / 1_000), extension: pb.AimdWait.encode({ waitMs }).finish() };
  }

  private takeCredit(allowance: Allowance): boolean {
    const slot = Math.floor(this.enb.clock.nowMs / this.enb.network.radio.slotMs);
    const credit = this.credits.get(allowance) ?? { amount: 0, slot: -1 };
    this.credits.set(allowance, credit);
    if (slot > credit.slot) {
      const rate = Math.min(this.rule.slack * allowance.rate, allowance.last?.ceiling ?? 0);
      const left = credit.amount + rate * (slot - credit.slot - 1);
      const burst = Math.max(1, allowance.last?.burst ?? 0);
      credit.amount = rate + (this.rule.saves ? Math.min(left, burst) : left % 1);
      credit.slot = slot;
    }
    if (credit.amount < 1) return false;
    credit.amount--;
    return true;
  }

  /** The share may yet grow, so no device is booked further ahead than the overload has lasted. */
  private bookReturn({ last }: Allowance): number {
    const { clock, network, random } = this.enb;
    const { nowMs } = clock;
    if (this.booked.untilMs < nowMs) this.booked = { fromMs: nowMs, untilMs: nowMs };
    const waitMsMax = Math.min(WAIT_MS_MAX, FIRST_WAIT_MS_MAX + nowMs - this.booked.fromMs);
    const gapMs = last ? (network.radio.slotMs * last.decrease) / last.increase : Infinity;
    if (this.booked.untilMs + gapMs > nowMs + waitMsMax) return random.between(0, waitMsMax);
    this.booked.untilMs += gapMs;
    return this.booked.untilMs - nowMs;
  }
}

/** The swarm's side: a device that the limiter has rejected keeps the limiter's own wait. */
export const obeyLimiter: SwarmHooks = {
  chooseBackoff(_reject, extension) {
    const wait = tryDecode(pb.AimdWait, extension);
    return wait && wait.waitMs >= 0 && wait.waitMs <= WAIT_MS_MAX ? wait : undefined;
  },
};
