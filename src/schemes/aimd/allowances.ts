import type { EnbApi } from "../api.js";
import { pb, tryDecode } from "../payloads.js";
import { Allowance } from "./allowance.js";
import { aimdMetrics } from "./metrics.js";
import type { LoopSettings } from "./options.js";

/** One allowance for each MME of the cell's pool. */
export class Allowances {
  private readonly byMme = new Map<string, Allowance>();

  constructor(
    private readonly enb: EnbApi,
    private readonly settings: LoopSettings,
    private readonly rateMax: number,
  ) {
    const perSecond = (): number => (this.rate * 1_000) / enb.network.radio.slotMs;
    enb.instruments.gauge(aimdMetrics.allowance, perSecond, { cell: String(enb.cell.id) });
  }

  /**
   * Barring cannot tell for which MME a device is bound, so the cell's rate is the highest at
   * which each MME's part of the requests stays within its allowance.
   */
  get rate(): number {
    const all = this.enb.mmes.map((mme) => this.of(mme));
    const demand = all.reduce((sum, each) => sum + each.demand, 0);
    const sum = all.reduce((total, each) => total + each.rate, 0);
    const limits = all.map((each) => (each.demand > 0 ? (each.rate * demand) / each.demand : sum));
    return Math.min(sum, this.rateMax, ...limits);
  }

  of(mme: string): Allowance {
    let allowance = this.byMme.get(mme);
    if (allowance === undefined) {
      allowance = new Allowance(this.enb, mme, this.settings);
      this.byMme.set(mme, allowance);
    }
    return allowance;
  }

  onMessage(from: string, payload: Uint8Array): void {
    const feedback = this.enb.mmes.includes(from) && tryDecode(pb.AimdFeedback, payload);
    if (feedback) this.of(from).onFeedback(feedback, this.rateMax);
  }

  forget(mme: string): void {
    this.byMme.delete(mme);
  }

  /** Once a slot. Returns whether there is more to do. */
  step(slot: number, holdingBack: boolean): boolean {
    return this.enb.mmes.map((mme) => this.of(mme).step(slot, holdingBack)).includes(true);
  }
}
