import { type MmeApi, type MmeRequest, PLANNING_MS_MAX } from "../api.js";
import type { Backlog } from "./backlog.js";
import { DecayingRate } from "./decaying-rate.js";
import type { ServiceTimer } from "./service-timer.js";
import { FULL_WAIT_MS } from "./signal.js";

const STEP_MS = 20;
/** So much of the pace may go out at once. */
const BURST_MS = 100;
/** Until the first request has been timed. */
const FIRST_PER_SECOND = 50;
/** The share of the MME's speed that pages get, however much else there is. */
const SHARE_MIN = 0.1;
/** Chance alone fills this much of the backlog. Above it the pace falls, to 0 when it is full. */
const FREE_FILL = 0.25;

/** Barring and Overload Start spare the answers to pages, so pages go out at the MME's speed. */
export class PagePacer {
  /** When each device's page was held back, the oldest first. */
  private readonly machines = new Map<number, number>();
  private readonly others = new Map<number, number>();
  private readonly unpaged = new DecayingRate(500);
  private credit = 1;
  private creditedMs = 0;
  private isStepping = false;

  constructor(
    private readonly mme: MmeApi,
    private readonly backlog: Backlog,
    private readonly timer: ServiceTimer,
  ) {}

  onRequest({ cause }: MmeRequest): void {
    if (cause !== "mt-access") this.unpaged.add(this.mme.clock.nowMs);
  }

  /** True if the page must wait its turn. */
  holds(device: number): boolean {
    const { clock, devices } = this.mme;
    const isMachine = devices.groupOf(device).priority === "low";
    this.earn();
    if (this.credit >= 1 && this.others.size === 0 && !(isMachine && this.machines.size > 0)) {
      this.credit--;
      return false;
    }
    this.forget(device);
    (isMachine ? this.machines : this.others).set(device, clock.nowMs);
    if (!this.isStepping) clock.after(STEP_MS, this.onStep);
    this.isStepping = true;
    return true;
  }

  /** The device has come unpaged, or is gone. */
  forget(device: number): void {
    this.machines.delete(device);
    this.others.delete(device);
  }

  private get perMs(): number {
    const { backlog, timer, mme } = this;
    timer.update();
    if (!timer.isTimed) return FIRST_PER_SECOND / 1_000;
    const unpagedLoad = (this.unpaged.perSecond(mme.clock.nowMs) * timer.msPerRequest) / 1_000;
    const room = Math.min(1, (1 - backlog.waitMs() / FULL_WAIT_MS) / (1 - FREE_FILL));
    return room <= 0 ? 0 : (room * Math.max(SHARE_MIN, 1 - unpagedLoad)) / timer.msPerRequest;
  }

  private earn(): void {
    const { perMs } = this;
    const { nowMs } = this.mme.clock;
    const earned = perMs === Infinity ? perMs : perMs * (nowMs - this.creditedMs);
    this.credit = Math.min(1 + perMs * BURST_MS, this.credit + earned);
    this.creditedMs = nowMs;
  }

  private readonly onStep = (): void => {
    const { clock } = this.mme;
    this.earn();
    for (const held of [this.others, this.machines]) {
      for (const [device, sinceMs] of held) {
        // After that long, the MME has sent the page itself.
        const isWanted = clock.nowMs - sinceMs < PLANNING_MS_MAX;
        if (isWanted && this.credit < 1) break;
        held.delete(device);
        if (!isWanted) continue;
        this.credit--;
        this.mme.page(device);
      }
    }
    this.isStepping = this.others.size + this.machines.size > 0;
    if (this.isStepping) clock.after(STEP_MS, this.onStep);
  };
}
