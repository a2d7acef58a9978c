// What a device must obey before it may send a preamble: TS 24.301 5.3.9 and TS 36.331 5.3.3.
import type { Random } from "../../kernel/random.js";
import {
  EabCategory,
  type BarringConfig,
  type EabConfig,
  type SystemInformation,
} from "../../protocol/messages/radio.js";
import { isUrgent } from "../settings.js";
import type { Activity, Backoff, Device, Plan } from "./device.js";

/** With `barring`, Infinity means until the system information changes. */
export interface Hold {
  readonly on: "backoff" | "barring" | "retry";
  readonly untilMs: number;
}

const UNTIL_NEW_INFORMATION: Hold = { on: "barring", untilMs: Infinity };

function endOf(backoff: Backoff | undefined, { priority }: Plan): number {
  const overridden = backoff?.forLowPriority === true && priority !== "low";
  return backoff === undefined || overridden ? 0 : backoff.untilMs;
}

function backoffEndMs(ue: Device, activity: Activity, plan: Plan): number {
  const { procedure, priority, paged, request } = plan;
  if (paged || isUrgent(priority) || procedure === "detach") return 0;
  const forSession =
    request?.procedure === "pdn-connect" || request?.procedure === "bearer-request";
  const apn = procedure === "attach" ? ue.group.settings.apn : forSession ? request.apn : "";
  return Math.max(endOf(activity.t3346, plan), endOf(activity.t3396?.get(apn), plan));
}

const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/**
 * Operators allot classes at random (TS 22.011 4.2). A remainder of the device's number would follow
 * its cell and its paging occasion, which are remainders too; this is even within each of them.
 */
function classOf(ue: Device, classes: number): number {
  return Math.floor(((ue.index * GOLDEN_RATIO) % 1) * classes);
}

function isBarredByEab(ue: Device, eab: EabConfig | undefined): boolean {
  if (eab === undefined || (eab.barringBitmap & (1 << (9 - classOf(ue, 10)))) === 0) return false;
  const { roaming } = ue.group.settings;
  if (eab.category === EabCategory.b) return roaming !== "home";
  return eab.category !== EabCategory.c || roaming === "other";
}

/** A high-priority device has one of the classes 11 to 15. */
function isSpared(ue: Device, config: BarringConfig): boolean {
  return (config.specialClasses & (1 << (4 - classOf(ue, 5)))) === 0;
}

export class AccessCheck {
  constructor(private readonly random: Random) {}

  /** Undefined if the device may go ahead now. It draws against the barring factor. */
  holdOf(ue: Device, plan: Plan, nowMs: number): Hold | undefined {
    const activity = ue.active;
    const { retry } = activity;
    const backoffMs = backoffEndMs(ue, activity, plan);
    if (backoffMs > nowMs) return { on: "backoff", untilMs: backoffMs };
    if (!plan.paged && retry?.procedure === plan.procedure && retry.atMs > nowMs) {
      return { on: retry.as, untilMs: retry.atMs };
    }
    if ((plan.paged || plan.priority !== "emergency") && activity.t302UntilMs > nowMs) {
      return { on: "barring", untilMs: activity.t302UntilMs };
    }
    const { information } = ue.cell;
    if (information === undefined || information.cellBarred) return UNTIL_NEW_INFORMATION;
    if (plan.paged || ue.group.ignores("barring")) return undefined;
    const barred =
      plan.priority === "emergency"
        ? information.barringForEmergency === true
        : plan.priority === "low" && isBarredByEab(ue, information.eab);
    if (barred) return this.bar(ue, UNTIL_NEW_INFORMATION);
    if (plan.priority === "emergency") return undefined;
    return this.classBarring(ue, plan, information, nowMs);
  }

  private classBarring(
    ue: Device,
    { procedure, priority }: Plan,
    information: SystemInformation,
    nowMs: number,
  ): Hold | undefined {
    const forData = procedure === "service-request";
    const timer = forData ? "dataBarredUntilMs" : "signallingBarredUntilMs";
    const config = forData ? information.barringForMoData : information.barringForMoSignalling;
    const activity = ue.active;
    if (activity[timer] > nowMs) return { on: "barring", untilMs: activity[timer] };
    if (config === undefined || (priority === "high" && isSpared(ue, config))) return undefined;
    if (this.random.chance(config.factorPercent / 100)) return undefined;
    activity[timer] = nowMs + this.random.between(0.7, 1.3) * Math.max(1, config.timeS) * 1_000;
    return this.bar(ue, { on: "barring", untilMs: activity[timer] });
  }

  private bar(ue: Device, hold: Hold): Hold {
    ue.group.accessIn(ue.cell.settings.id).barred.add();
    return hold;
  }
}

/** Whether anything in the activity could still hold a later request back. */
export function hasLastingHold(activity: Activity, nowMs: number): boolean {
  const { retry, t3346, t3396 } = activity;
  for (const [apn, { untilMs }] of t3396 ?? []) if (untilMs <= nowMs) t3396?.delete(apn);
  const untilMs = Math.max(
    retry?.atMs ?? 0,
    t3346?.untilMs ?? 0,
    activity.t302UntilMs,
    activity.signallingBarredUntilMs,
    activity.dataBarredUntilMs,
  );
  return (
    untilMs > nowMs ||
    activity.watchdog !== undefined ||
    activity.serviceTimeouts > 0 ||
    (t3396?.size ?? 0) > 0
  );
}
