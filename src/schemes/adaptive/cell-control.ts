import {
  type ConnectionRequest,
  type EnbApi,
  type EnbHooks,
  type Overload,
  type SlotReport,
  type Wait,
  WAIT_TIME_S_MAX,
} from "../api.js";
import { CLASS_COUNT, ClassSchedule } from "./class-schedule.js";
import { DecayingRate } from "./decaying-rate.js";
import { Pacer } from "./pacer.js";
import { RadioGuard } from "./radio-guard.js";
import { WARNING_PERCENT_MAX } from "./signal.js";

/** The shortest period at which a system information block can be sent. */
const STEP_MS = 80;
/** The control ends after this many paging cycles with every class open. */
const CALM_CYCLES = 2;
/** A rejected machine joins those that extended barring holds, so it need not wait long. */
const MACHINE_WAIT: Wait = { waitS: 1, extendedWaitS: 1 };
/** Others are booked to return a little faster than they have been getting through. */
const OVERBOOKING = 1.3;
const BOOKED_PER_SECOND_MIN = 5;

/** The eNodeB's part. It sleeps until its MME or its radio is in trouble. */
export class CellControl implements EnbHooks {
  private readonly overloads = new Map<string, Overload>();
  private readonly radio: RadioGuard;
  private readonly machines = new DecayingRate(2 * STEP_MS);
  private readonly others = new DecayingRate(500);
  private pacing: { readonly pacer: Pacer; readonly schedule: ClassSchedule } | undefined;
  private offered = 0;
  private admitted = 0;
  private barred = "";
  private closedSteps = 0;
  private calmSinceMs = 0;
  private bookedUntilMs = 0;

  constructor(private readonly enb: EnbApi) {
    const { instruments, cell } = enb;
    this.radio = new RadioGuard(enb);
    instruments.gauge(
      {
        name: "stormbed_adaptive_pace_per_second",
        help: "Low-priority requests that the cell aims to let in; 0 while it holds none back.",
      },
      () => ((this.pacing?.pacer.pace ?? 0) * 1_000) / STEP_MS,
      { cell: String(cell.id) },
    );
  }

  admit({ cause, mme }: ConnectionRequest): Wait | undefined {
    const { nowMs } = this.enb.clock;
    if (cause !== "delay-tolerant") {
      this.others.add(nowMs);
      return undefined;
    }
    this.offered++;
    if (this.percentOf(mme) === 100) return MACHINE_WAIT;
    this.admitted++;
    this.machines.add(nowMs);
    return undefined;
  }

  chooseWait({ cause }: ConnectionRequest): Wait {
    if (cause === "delay-tolerant") {
      this.offered++;
      return MACHINE_WAIT;
    }
    const { nowMs } = this.enb.clock;
    const perSecond = Math.max(BOOKED_PER_SECOND_MIN, OVERBOOKING * this.others.perSecond(nowMs));
    const aheadMs = Math.max(0, this.bookedUntilMs - nowMs) + 1_000 / perSecond;
    this.bookedUntilMs = nowMs + Math.min(aheadMs, WAIT_TIME_S_MAX * 1_000);
    return { waitS: Math.ceil(aheadMs / 1_000) };
  }

  onOverload(mme: string, overload: Overload | undefined): void {
    if (overload === undefined) this.overloads.delete(mme);
    else {
      this.overloads.set(mme, overload);
      this.wake();
    }
  }

  /** Those who gather during an outage are then let in at a pace, not all at once. */
  onMmeDown(): void {
    this.wake();
  }

  onSlot(slot: SlotReport): void {
    if (this.radio.onSlot(slot)) this.wake();
  }

  /** What the MME asks of machines. If it restrains others too, machines must wait for them. */
  private percentOf(mme: string): number {
    const overload = this.overloads.get(mme);
    if (overload === undefined) return 0;
    const machinesOnly = overload.action === "reject-delay-tolerant-access";
    return machinesOnly ? (overload.reductionPercent ?? 100) : 100;
  }

  private wake(): void {
    if (this.pacing !== undefined) return;
    const { clock, random, network } = this.enb;
    const step = Math.floor(clock.nowMs / STEP_MS) + 1;
    const pace = (this.machines.perSecond(clock.nowMs) * STEP_MS) / 1_000;
    const schedule = new ClassSchedule(Math.ceil(network.paging.cycleMs / STEP_MS), step, random);
    this.pacing = { pacer: new Pacer(pace, random), schedule };
    this.offered = this.admitted = pace;
    this.calmSinceMs = clock.nowMs;
    this.radio.forget();
    clock.at(step * STEP_MS, this.onStep, step);
  }

  private readonly onStep = (step: number): void => {
    if (this.pacing === undefined) return;
    const { pacer, schedule } = this.pacing;
    const { clock, network, mmes } = this.enb;
    const asked = mmes.reduce((sum, mme) => sum + this.percentOf(mme), 0) / mmes.length;
    const radioLoad = this.radio.takeLoad(STEP_MS, this.closedSteps > 1);
    const percent = mmes.length === 0 ? 100 : Math.max(asked, radioPercent(radioLoad));
    const { offered, admitted } = this;
    const opened = pacer.next({ offered, admitted, percent }, schedule.agesAt(step));
    this.offered = this.admitted = 0;
    this.closedSteps = opened === 0 ? this.closedSteps + 1 : 0;

    const classes = schedule.open(step, opened);
    if (classes.join() !== this.barred) this.enb.setExtendedBarring({ classes });
    this.barred = classes.join();

    if (opened < CLASS_COUNT || percent > 0 || this.radio.isBarring) this.calmSinceMs = clock.nowMs;
    const calm = clock.nowMs - this.calmSinceMs >= CALM_CYCLES * network.paging.cycleMs;
    if (calm) this.pacing = undefined;
    else clock.at((step + 1) * STEP_MS, this.onStep, step + 1);
  };
}

/** The radio's load on the scale of the MME's signal: a warning from 0.6, and closed at 1.3. */
function radioPercent(load: number): number {
  if (load <= 1) return Math.max(0, (WARNING_PERCENT_MAX * (load - 0.6)) / 0.4);
  return Math.min(100, WARNING_PERCENT_MAX + (load - 1) * 300);
}
