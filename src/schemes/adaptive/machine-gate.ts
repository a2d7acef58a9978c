import type { EnbApi } from "../api.js";
import { ClassOpener } from "./class-opener.js";
import { CLASS_COUNT, ClassSchedule } from "./class-schedule.js";
import { DecayingRate } from "./decaying-rate.js";
import { Pace, STEP_MS } from "./pace.js";
import { CLOSED } from "./signal.js";

/** Paces low-priority devices with extended access barring, where waiting costs no preamble. */
export class MachineGate {
  private readonly recent = new DecayingRate(2 * STEP_MS);
  private pacing: { readonly opener: ClassOpener; readonly schedule: ClassSchedule } | undefined;
  private offered = 0;
  private admitted = 0;
  private barred = "";

  constructor(private readonly enb: EnbApi) {}

  get perSecond(): number {
    return this.pacing?.opener.pace.perSecond ?? 0;
  }

  admits(level: number): boolean {
    this.offered++;
    if (level === CLOSED) return false;
    this.admitted++;
    this.recent.add(this.enb.clock.nowMs);
    return true;
  }

  start(firstStep: number): void {
    const { clock, random, network } = this.enb;
    const pace = new Pace((this.recent.perSecond(clock.nowMs) * STEP_MS) / 1_000);
    const stepsPerCycle = Math.ceil(network.paging.cycleMs / STEP_MS);
    const schedule = new ClassSchedule(stepsPerCycle, firstStep, random);
    this.pacing = { opener: new ClassOpener(pace, random), schedule };
    this.offered = this.admitted = pace.perStep;
  }

  stop(): void {
    this.pacing = undefined;
  }

  /** Whether any class stays barred. */
  onStep(step: number, level: number): boolean {
    if (this.pacing === undefined) return false;
    const { opener, schedule } = this.pacing;
    const { offered, admitted } = this;
    const opened = opener.next({ offered, admitted, level }, schedule.agesAt(step));
    this.offered = this.admitted = 0;
    const classes = schedule.open(step, opened);
    if (classes.join() !== this.barred) this.enb.setExtendedBarring({ classes });
    this.barred = classes.join();
    return opened < CLASS_COUNT;
  }
}
