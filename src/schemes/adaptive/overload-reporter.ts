import type { MmeApi } from "../api.js";
import type { Backlog } from "./backlog.js";
import type { ServiceTimer } from "./service-timer.js";
import { levelAt, type Levels, overloadFor, WARNING_MAX } from "./signal.js";

const UPDATE_GAP_MS = 20;
const URGENT_RISE = 10;

/** Reports the MME's backlog in Overload Start. */
export class OverloadReporter {
  private levels: Levels = { machines: 0, signalling: 0, calls: 0 };
  private sent: ReturnType<typeof overloadFor>;
  private updatedMs = -Infinity;

  constructor(
    private readonly mme: MmeApi,
    private readonly backlog: Backlog,
    private readonly timer: ServiceTimer,
  ) {
    mme.instruments.gauge(
      { name: "stormbed_adaptive_reduction_ratio", help: "The share that Overload Start rejects." },
      () => (this.sent ? (this.sent.reductionPercent ?? 100) / 100 : 0),
    );
  }

  update(): void {
    const { backlog, mme } = this;
    const isDue = mme.clock.nowMs - this.updatedMs >= UPDATE_GAP_MS;
    if (isDue) this.timer.update();
    const machines = levelAt(backlog.waitMs());
    const signalling = levelAt(backlog.waitMs("signalling"));
    // A warning would itself turn some calls away, so chance alone must not bring one.
    const ofCalls = levelAt(backlog.waitMs("calls"));
    const calls = ofCalls > WARNING_MAX || this.levels.calls > 0 ? ofCalls : 0;
    const levels = { machines, signalling, calls };
    const isUrgent = (["machines", "signalling", "calls"] as const).some(
      (kind) => levels[kind] >= this.levels[kind] + URGENT_RISE,
    );
    if (!isDue && !isUrgent && machines > 0) return;

    this.levels = levels;
    const overload = overloadFor(levels);
    const { action, reductionPercent } = this.sent ?? {};
    if (overload?.action === action && overload?.reductionPercent === reductionPercent) return;
    this.updatedMs = mme.clock.nowMs;
    this.sent = overload;
    if (overload === undefined) mme.stopOverload();
    else mme.startOverload(overload);
  }
}
