import type { Admission, MmeApi, MmeHooks, MmeRequest } from "../api.js";
import { concerns, forcedAt, isQueueCongested } from "./congestion.js";
import { backoffMetrics } from "./metrics.js";
import type { Options } from "./options.js";

/** NAS level congestion control: TS 24.301 5.3.9 for T3346, and 6.3.5 for T3396. */
export function rejectWhileCongested(mme: MmeApi, options: Options): MmeHooks {
  const issued = {
    t3346: mme.instruments.counter(backoffMetrics.timers, { timer: "t3346" }),
    t3396: mme.instruments.counter(backoffMetrics.timers, { timer: "t3396" }),
  };

  function timerFor({ procedure, apn }: MmeRequest): keyof typeof issued | undefined {
    const congested = forcedAt(options, mme.clock.nowMs).map((time) => time.apns ?? options.apns);
    if (isQueueCongested(options, mme.queue)) congested.push(options.apns);
    if (!congested.some((apns) => concerns(apns, apn))) return undefined;
    const forSession = procedure === "pdn-connect" || procedure === "bearer-request";
    return congested.includes(undefined) && !forSession ? "t3346" : "t3396";
  }

  return {
    admit(request): Admission | undefined {
      if (request.exempt || options.reject === "none") return undefined;
      if (options.reject === "low" && !request.lowPriority) return undefined;
      const timer = timerFor(request);
      if (timer === undefined) return undefined;
      issued[timer].add();
      const { min, max } = options[timer];
      const backoffMs = min === max ? min : mme.random.between(min, max);
      return { action: "reject", backoffMs, scope: timer === "t3346" ? "ue" : "apn" };
    },
  };
}
