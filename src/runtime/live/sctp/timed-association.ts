import { randomInt } from "node:crypto";
import { Association, type AssociationHost } from "./protocol/association.js";
import type { Terms } from "./protocol/handshake.js";
import type { Tuning } from "./protocol/tuning.js";

export function drawRandom(): number {
  return randomInt(1, 2 ** 32);
}

/** An association on the process's clock, with one timer that each flush sets. */
export class TimedAssociation extends Association {
  private timer: NodeJS.Timeout | undefined;
  private timerDueMs = Infinity;

  constructor(
    terms: Terms,
    tuning: Tuning,
    payloadProtocol: number,
    host: Omit<AssociationHost, "nowMs">,
  ) {
    super(terms, tuning, payloadProtocol, {
      ...host,
      nowMs: () => performance.now(),
      ended: (ending) => {
        clearTimeout(this.timer);
        host.ended(ending);
      },
    });
  }

  override flush(): void {
    super.flush();
    // Most deadlines move away, and the timer is left to find that out when it fires.
    const { dueMs } = this;
    if (dueMs >= this.timerDueMs) return;
    clearTimeout(this.timer);
    this.timerDueMs = dueMs;
    this.timer = setTimeout(this.onTimer, Math.max(1, Math.ceil(dueMs - performance.now())));
  }

  private readonly onTimer = (): void => {
    this.timerDueMs = Infinity;
    this.expire();
  };
}
