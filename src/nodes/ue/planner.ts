import type { Failure } from "../common/request-tally.js";
import { AccessCheck, hasLastingHold, type Hold } from "./access-check.js";
import type { Cell } from "./cell.js";
import type { SwarmCore } from "./core.js";
import type { Activity, Device, Plan, TrafficRequest } from "./device.js";
import { aborted, ATTACH_NEEDED, owing, resigned, substateOf, updateOwedIn } from "./emm-state.js";
import type { Population } from "./population.js";
import type { Radio } from "./radio.js";
import type { Errands } from "./errands.js";
import { stopWatchdog, Watchdog } from "./watchdog.js";

/** A device that has to register or update does that first, whatever it was asked to do. */
function planOf(ue: Device, activity: Activity): Plan | undefined {
  const { request } = activity;
  const update = updateOwedIn(ue.emm);
  const attachDue = substateOf(ue.emm) === "attach-needed";
  const { priority } = request ?? ue.group.settings;
  const mustUpdate = update === "mobility" || !ue.isInRegisteredArea;
  const connect = mustUpdate ? "tau" : "service-request";
  if (activity.paged && ue.registered) {
    return { procedure: connect, priority, paged: true, request: undefined };
  }
  let procedure: Plan["procedure"] | undefined;
  if (!ue.registered) procedure = request !== undefined || attachDue ? "attach" : undefined;
  else if (request === undefined) procedure = update && "tau";
  else if (["attach", "detach", "tau"].includes(request.procedure)) procedure = request.procedure;
  else procedure = connect;
  return procedure && { procedure, priority, paged: false, request };
}

/** Decides what an idle device does next: an attempt, a wait, or nothing. */
export class Planner {
  /** The run is over, and devices begin nothing by themselves any more. */
  isRetired = false;
  private readonly check: AccessCheck;
  private readonly watchdog: Watchdog;

  constructor(
    private readonly core: SwarmCore,
    private readonly population: Population,
    private readonly radio: Radio,
  ) {
    this.check = new AccessCheck(core.env.random.stream("barring"));
    this.watchdog = new Watchdog(core, population, this);
  }

  /** Safe to call at any time: a device that has an attempt is advanced when that closes. */
  readonly advance = (ue: Device): void => {
    const { activity } = ue;
    if (activity === undefined || activity.attempt !== undefined || activity.isStopping) return;
    this.stopWaiting(ue, activity);
    if (this.isRetired) return;
    if (activity.movingTo !== undefined) this.reselect(ue, activity.movingTo);
    const { request } = activity;
    if (request?.procedure === "detach" && !ue.registered) return this.endAndAdvance(ue, request);
    if (request && substateOf(ue.emm) === "no-imsi")
      return this.endAndAdvance(ue, request, "rejected");
    const plan = planOf(ue, activity);
    if (plan === undefined) return this.rest(ue, activity);
    const hold = this.check.holdOf(ue, plan, this.core.env.clock.nowMs);
    if (hold === undefined) {
      if (plan.procedure !== "detach") this.watchdog.start(ue);
      return this.radio.begin(ue, plan);
    }
    // Only a deactivated T3396 never ends.
    if (hold.on === "backoff" && hold.untilMs === Infinity) {
      if (!ue.registered) this.population.enter(ue, resigned(ue.emm));
      return request ? this.endAndAdvance(ue, request, "rejected") : this.rest(ue, activity);
    }
    this.wait(ue, activity, hold);
  };

  /** Ends the device's attempt or wait, and forgets what it had to do. */
  stop(ue: Device): void {
    const { activity } = ue;
    if (activity === undefined) return;
    activity.request = activity.suspended = undefined;
    activity.paged = false;
    // Otherwise the end of its attempt would begin the next one.
    activity.isStopping = true;
    if (activity.attempt !== undefined) this.radio.abort(activity.attempt);
    activity.isStopping = false;
    this.stopWaiting(ue, activity);
    stopWatchdog(ue);
  }

  /** Its connection or its random access has ended, however far it had come. */
  onClosed(ue: Device, errands: Pick<Errands, "onClosed">): void {
    this.population.enter(ue, aborted(ue.emm));
    errands.onClosed(ue);
    if (ue.activity === undefined) this.startT3412(ue);
    else this.advance(ue);
  }

  /** The device has something new to do, so it does not linger in a connection or a wait. */
  hurry(ue: Device): void {
    const attempt = ue.activity?.attempt;
    if (attempt?.state === "holding") this.radio.end(attempt);
    else this.advance(ue);
  }

  /** The same, for something that makes a random access under way pointless or too slow. */
  interrupt(ue: Device): void {
    const attempt = ue.activity?.attempt;
    if (attempt?.inRandomAccess) this.radio.abort(attempt);
    else this.hurry(ue);
  }

  /** False if the device ignores the page. */
  page(ue: Device): boolean {
    const attempt = ue.activity?.attempt;
    if (!ue.registered || ue.activity?.paged || attempt?.state === "holding") return false;
    ue.active.paged = true;
    ue.active.t3346 = undefined;
    ue.group.paged.add();
    this.interrupt(ue);
    return true;
  }

  /** The network has lost the device's context, so it attaches again (TS 24.301 5.6.2.2.2). */
  pageByImsi(ue: Device): void {
    const { attempt } = ue.active;
    if (!ue.registered || (attempt !== undefined && !attempt.inRandomAccess))
      return this.advance(ue);
    this.population.forget(ue);
    this.population.enter(ue, ATTACH_NEEDED);
    ue.active.t3346 = undefined;
    ue.group.paged.add();
    this.interrupt(ue);
  }

  /** Devices learn of new system information at their paging occasions. */
  onInformation(cell: Cell): void {
    for (const ue of cell.barred) {
      const timer = this.core.env.clock.at(
        this.population.nextPagingOccasionMs(ue.index),
        this.advance,
        ue,
      );
      ue.active.waiting = { on: "barring", timer };
    }
    cell.barred.clear();
  }

  /** Ends a request, with success unless a failure is given. */
  endRequest(ue: Device, request: TrafficRequest, failure?: Failure): void {
    if (request.ended) return;
    request.ended = true;
    request.deadline?.cancel();
    const activity = ue.active;
    if (activity.request === request) {
      activity.request = activity.suspended;
      activity.failures = 0;
    }
    activity.suspended = undefined;
    if (request.errand !== undefined) return request.errand.onOutcome();
    const { ledger, firstIndex } = ue.group;
    if (failure !== undefined) ledger.fail(ue.index - firstIndex, request.dueMs, failure);
    else ledger.succeed(ue.index - firstIndex, request.dueMs);
    for (const { hooks } of this.core.parts.all) hooks.onRequestEnd?.(request, !failure);
  }

  readonly onT3412 = (ue: Device): void => {
    this.population.enter(ue, owing(ue.emm, "periodic"));
    if (ue.active.waiting === undefined) this.advance(ue);
  };

  /** Changes the cell of a device that is not waiting in its old one. */
  reselect(ue: Device, cell: Cell): void {
    const activity = ue.active;
    activity.movingTo = undefined;
    activity.t302UntilMs = activity.signallingBarredUntilMs = activity.dataBarredUntilMs = 0;
    ue.cell = cell;
    let update = !ue.isInRegisteredArea;
    for (const { hooks } of this.core.parts.all) {
      if (hooks.onCellChange?.(ue.index, cell.settings.id) === "update") update = true;
    }
    if (update) this.population.enter(ue, owing(ue.emm, "mobility"));
  }

  private endAndAdvance(ue: Device, request: TrafficRequest, failure?: Failure): void {
    this.endRequest(ue, request, failure);
    this.advance(ue);
  }

  private wait(ue: Device, activity: Activity, { on, untilMs }: Hold): void {
    this.countWaiting(ue, on, 1);
    if (untilMs === Infinity) {
      ue.cell.barred.add(ue);
      activity.waiting = { on };
    } else activity.waiting = { on, timer: this.core.env.clock.at(untilMs, this.advance, ue) };
    this.startT3412(ue);
  }

  private stopWaiting(ue: Device, activity: Activity): void {
    const { waiting } = activity;
    if (waiting === undefined) return;
    activity.waiting = undefined;
    waiting.timer?.cancel();
    ue.cell.barred.delete(ue);
    this.countWaiting(ue, waiting.on, -1);
  }

  private countWaiting(ue: Device, on: Hold["on"], by: 1 | -1): void {
    if (on === "backoff") ue.group.held += by;
    else if (on === "barring") ue.group.accessIn(ue.cell.settings.id).backlog += by;
  }

  private rest(ue: Device, activity: Activity): void {
    activity.paged = false;
    if (!hasLastingHold(activity, this.core.env.clock.nowMs)) this.population.rest(ue);
    this.startT3412(ue);
  }

  private startT3412(ue: Device): void {
    const { t3412Ms } = ue.terms;
    if (!ue.registered || t3412Ms === Infinity || ue.t3412?.running) return;
    if (updateOwedIn(ue.emm) !== undefined) return;
    ue.t3412 = this.core.env.clock.after(t3412Ms, this.onT3412, ue);
  }
}
