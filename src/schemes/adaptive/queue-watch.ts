import { type Admission, hasShield, type MmeApi, type MmeRequest } from "../api.js";
import { DecayingRate } from "./decaying-rate.js";
import type { QueueGauge } from "./queue-gauge.js";
import { percentAt } from "./signal.js";

const UPDATE_GAP_MS = 20;
const URGENT_RISE_PERCENT = 10;
/** Shares of the MME's speed at which others than machines are restrained, and freed again. */
const RESTRAIN_ALL_FROM = 0.95;
const RESTRAIN_ALL_UNTIL = 0.6;
/** Shares of the queue from which the MME itself turns a device away. */
const ROOM = { usual: { machine: 0.85, other: 1 }, allRestrained: { machine: 0.4, other: 0.8 } };
/** Nobody is queued for longer, since a service request times out after 5 s. */
const WAIT_MS_MAX = 3_000;
const BACKOFF_MS = { min: 2_000, max: 6_000 };

/** Reports the MME's queue in Overload Start, and turns away what would be dropped. */
export class QueueWatch {
  private percent = 0;
  private restrainsAll = false;
  private updatedMs = -Infinity;
  private readonly normalArrivals = new DecayingRate(200);
  private readonly servesByClass: boolean;

  constructor(
    private readonly mme: MmeApi,
    private readonly gauge: QueueGauge,
  ) {
    this.servesByClass = hasShield(mme.network);
    mme.instruments.gauge(
      { name: "stormbed_adaptive_reduction_ratio", help: "The share that Overload Start rejects." },
      () => this.percent / 100,
    );
  }

  admit({ lowPriority, exempt, secured, cause, procedure }: MmeRequest): Admission | undefined {
    const { queue, clock, random } = this.mme;
    // A shield serves calls first, so attaches and updates are no reason to restrain them.
    const yields = this.servesByClass && procedure !== "service-request";
    if (!lowPriority && cause !== "mt-access" && !yields) this.normalArrivals.add(clock.nowMs);
    const room = ROOM[this.restrainsAll ? "allRestrained" : "usual"];
    // Any reject ends the service request of a device that the MME does not know.
    const otherShare = procedure === "service-request" && !secured ? 1 : room.other;
    const share = lowPriority ? room.machine : otherShare;
    const waitMs = this.servesByClass ? queue.waitMs : this.gauge.waitMs;
    const ahead =
      this.servesByClass && this.gauge.isTimed ? waitMs / this.gauge.msPerUnit : queue.length;
    const crowded = queue.waitMs > 0 && ahead >= Math.floor(share * queue.lengthMax);
    if (exempt || !(crowded || (waitMs > WAIT_MS_MAX && !yields))) return undefined;
    if (cause === "delay-tolerant") return { action: "release" };
    // A timer in an unprotected reject would cost the device 15 min. Without one it waits 10 s.
    if (!secured) return { action: "reject" };
    return { action: "reject", backoffMs: random.between(BACKOFF_MS.min, BACKOFF_MS.max) };
  }

  onQueueChange(): void {
    const { queue, clock } = this.mme;
    const due = clock.nowMs - this.updatedMs >= UPDATE_GAP_MS;
    if (due) this.gauge.timeService();
    const percent = percentAt(this.gauge.fill);
    if (!due && queue.length > 0 && percent < this.percent + URGENT_RISE_PERCENT) return;

    const normalLoad = (this.normalArrivals.perSecond(clock.nowMs) * this.gauge.msPerUnit) / 1_000;
    const all = normalLoad > (this.restrainsAll ? RESTRAIN_ALL_UNTIL : RESTRAIN_ALL_FROM);
    if (percent === this.percent && all === this.restrainsAll) return;
    this.updatedMs = clock.nowMs;
    this.percent = percent;
    this.restrainsAll = all;
    if (percent === 0) return this.mme.stopOverload();
    this.mme.startOverload({
      action: all ? "reject-rrc-cr-signalling" : "reject-delay-tolerant-access",
      reductionPercent: percent < 100 ? percent : undefined,
    });
  }
}
