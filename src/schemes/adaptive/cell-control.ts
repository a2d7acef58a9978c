import type { ConnectionRequest, EnbApi, EnbHooks, Overload, SlotReport, Wait } from "../api.js";
import { DecayingRate } from "./decaying-rate.js";
import { MachineGate } from "./machine-gate.js";
import { STEP_MS } from "./pace.js";
import { RadioGuard } from "./radio-guard.js";
import { ReturnBook } from "./return-book.js";
import { CLOSED, type Levels, levelsOf, WARNING_MAX } from "./signal.js";
import { SignallingGate } from "./signalling-gate.js";

/** The control ends after this many paging cycles in which it has held nobody back. */
const CALM_CYCLES = 2;
/** A rejected machine joins those that extended barring holds, so it need not wait long. */
const MACHINE_WAIT: Wait = { waitS: 1, extendedWaitS: 1 };
const CALLS_PER_SECOND_MIN = 5;

/** The radio's load as a level: a warning from 0.6, and closed at 1.3. */
function radioLevel(load: number): number {
  if (load <= 1) return Math.max(0, (WARNING_MAX * (load - 0.6)) / 0.4);
  return Math.min(CLOSED, WARNING_MAX + (load - 1) * 300);
}

/** The eNodeB's part. It sleeps until its MME or its radio is in trouble. */
export class CellControl implements EnbHooks {
  private readonly levels = new Map<string, Levels>();
  private readonly radio: RadioGuard;
  private readonly machines: MachineGate;
  private readonly signalling: SignallingGate;
  private readonly calls = new DecayingRate(500);
  private readonly rejectedCalls = new ReturnBook();
  private isAwake = false;
  private calmSinceMs = 0;

  constructor(private readonly enb: EnbApi) {
    this.radio = new RadioGuard(enb);
    this.machines = new MachineGate(enb);
    this.signalling = new SignallingGate(enb);
    enb.instruments.gauge(
      {
        name: "stormbed_adaptive_pace_per_second",
        help: "Low-priority requests that the cell aims to let in; 0 while it holds none back.",
      },
      () => this.machines.perSecond,
      { cell: String(enb.cell.id) },
    );
  }

  admit({ cause, mme }: ConnectionRequest): Wait | undefined {
    const { machines = 0, signalling = 0 } = this.levels.get(mme) ?? {};
    this.count(cause);
    if (cause === "delay-tolerant")
      return this.machines.admits(machines) ? undefined : MACHINE_WAIT;
    if (cause !== "mo-signalling") this.calls.add(this.enb.clock.nowMs);
    else if (!this.signalling.admits(signalling)) return this.signalling.reject();
    return undefined;
  }

  chooseWait({ cause }: ConnectionRequest): Wait {
    const { nowMs } = this.enb.clock;
    this.count(cause);
    if (cause === "mo-signalling") return this.signalling.reject();
    if (cause === "delay-tolerant") {
      this.machines.admits(CLOSED);
      return MACHINE_WAIT;
    }
    const perSecond = Math.max(CALLS_PER_SECOND_MIN, this.calls.perSecond(nowMs));
    return { waitS: this.rejectedCalls.book(nowMs, perSecond) };
  }

  onOverload(mme: string, overload: Overload | undefined): void {
    this.levels.set(mme, levelsOf(overload));
    if (overload !== undefined) this.wake();
  }

  /** Those who gather during an outage are then let in at a pace, not all at once. */
  onMmeDown(): void {
    this.wake();
  }

  onSlot(slot: SlotReport): void {
    if (this.radio.onSlot(slot)) this.wake();
  }

  private count(cause: ConnectionRequest["cause"]): void {
    const other = cause === "mo-data" ? "data" : "other";
    this.radio.onRequest(cause === "mo-signalling" ? "signalling" : other);
  }

  /** Over the MMEs that are up. */
  private meanLevel(kind: keyof Levels): number {
    const { mmes } = this.enb;
    const sum = mmes.reduce((total, mme) => total + (this.levels.get(mme)?.[kind] ?? 0), 0);
    return mmes.length === 0 ? CLOSED : sum / mmes.length;
  }

  private wake(): void {
    if (this.isAwake) return;
    const { clock } = this.enb;
    const step = Math.floor(clock.nowMs / STEP_MS) + 1;
    this.isAwake = true;
    this.calmSinceMs = clock.nowMs;
    this.machines.start(step);
    this.radio.forget();
    clock.at(step * STEP_MS, this.onStep, step);
  }

  private readonly onStep = (step: number): void => {
    const { clock, network } = this.enb;
    const load = this.radio.onStep(this.signalling.bookedAheadS);
    const level = Math.max(this.meanLevel("machines"), radioLevel(load));
    const barsMachines = this.machines.onStep(step, level);
    const pacesSignalling = this.signalling.onStep(this.meanLevel("signalling"));
    const isBusy = level > 0 || barsMachines || pacesSignalling || this.radio.isBarring;
    if (isBusy) this.calmSinceMs = clock.nowMs;
    this.isAwake = clock.nowMs - this.calmSinceMs < CALM_CYCLES * network.paging.cycleMs;
    if (this.isAwake) clock.at((step + 1) * STEP_MS, this.onStep, step + 1);
    else this.machines.stop();
  };
}
