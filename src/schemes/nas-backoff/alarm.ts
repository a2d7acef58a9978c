import type { MmeApi, Timer } from "../api.js";
import { pb } from "../payloads.js";
import { endOf, forcedAt, isQueueCongested } from "./congestion.js";
import type { Options } from "./options.js";

/** Without this the cells would be told of every swing of the queue round its threshold. */
const LINGER_MS = 1_000;
const RENEW_MS = 250;
/** Outlives the loss of several renewals. */
export const NOTICE_MS_MAX = 2_000;

export function barsWhenCongested({ acb, eab }: Options): boolean {
  return acb?.when === "congested" || eab?.when === "congested";
}

/** Tells the cells while the MME is congested: with Overload Start, and so that they bar. */
export class Alarm {
  private untilMs = 0;
  private timer: Timer | undefined;

  constructor(
    private readonly mme: MmeApi,
    private readonly options: Options,
  ) {
    const { clock } = mme;
    for (const time of options.forced) {
      if (time.apns !== undefined || endOf(time) <= clock.nowMs) continue;
      if (forcedAt(options, clock.nowMs).includes(time)) this.raise(endOf(time));
      else clock.at(time.at, () => this.raise(endOf(time)));
    }
  }

  readonly onQueueChange = (): void => {
    const { queue, clock } = this.mme;
    if (isQueueCongested(this.options, queue)) this.raise(clock.nowMs + LINGER_MS);
  };

  private raise(untilMs: number): void {
    this.untilMs = Math.max(this.untilMs, untilMs);
    if (this.timer?.running) return;
    const { overloadStart } = this.options;
    if (overloadStart) this.mme.startOverload(overloadStart);
    this.renew();
  }

  private readonly renew = (): void => {
    const { mme, options } = this;
    const leftMs = this.untilMs - mme.clock.nowMs;
    const bars = barsWhenCongested(options);
    if (bars) {
      const notice = pb.CongestionNotice.encode({ forMs: leftMs > 0 ? NOTICE_MS_MAX : 0 }).finish();
      for (const enb of mme.enbs) mme.send(enb, notice);
    }
    if (leftMs > 0) {
      const nextMs = Math.min(this.untilMs, mme.clock.nowMs + (bars ? RENEW_MS : NOTICE_MS_MAX));
      this.timer = mme.clock.at(nextMs, this.renew);
    } else if (options.overloadStart) mme.stopOverload();
  };
}
