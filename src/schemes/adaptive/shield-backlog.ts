import type { Admission, MmeApi, MmeRequest } from "../api.js";
import { type Backlog, type Kind, kindOf, refusalOf, WAIT_MS_MAX } from "./backlog.js";
import type { ServiceTimer } from "./service-timer.js";

/** A shield holds requests by kind already, and tells each new one how long it would wait. */
export class ShieldBacklog implements Backlog {
  private readonly latestWaitsMs = new Map<Kind, number>();

  constructor(
    private readonly mme: MmeApi,
    private readonly timer: ServiceTimer,
  ) {}

  admit(request: MmeRequest): Admission | undefined {
    const { queue, random } = this.mme;
    const kind = kindOf(request);
    this.latestWaitsMs.set(kind, queue.waitMs);
    // An attach waits for 15 s, and would come back only 10 s after a reject.
    const mayWait = kind === "answers" || kind === "signalling" || queue.waitMs <= WAIT_MS_MAX;
    return mayWait ? undefined : refusalOf(request, random);
  }

  onQueueChange(): void {
    const allMs = this.waitMs();
    for (const [kind, ms] of this.latestWaitsMs)
      if (ms > allMs) this.latestWaitsMs.set(kind, allMs);
  }

  waitMs(kind?: Kind): number {
    if (kind !== undefined) return this.latestWaitsMs.get(kind) ?? 0;
    return this.mme.queue.length * this.timer.msPerRequest;
  }
}
