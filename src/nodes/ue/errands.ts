import type { Timer } from "../../kernel/clock.js";
import type { UeProcedure } from "../settings.js";
import type { SwarmCore } from "./core.js";
import type { Device, Errand, TrafficRequest } from "./device.js";
import type { Planner } from "./planner.js";
import type { Population } from "./population.js";
import type { Radio } from "./radio.js";

/** Well under T3410, since nothing else loads the MME meanwhile. */
const ANSWER_WAIT_MS = 6_000;
/** Some MMEs never release the connection of a procedure that has ended. */
const RELEASE_WAIT_MS = 3_000;

interface Running {
  readonly request: TrafficRequest;
  readonly report: () => void;
  guard: Timer;
}

/**
 * Procedures outside the scenario's traffic: a warm-up, the closing detaches and `probe`. Each is
 * tried once, with no random access or barring, and is in no figure.
 */
export class Errands {
  private readonly running = new Map<Device, Running>();

  constructor(
    private readonly core: SwarmCore,
    private readonly population: Population,
    private readonly radio: Radio,
    private readonly planner: Planner,
  ) {}

  /** Drops whatever the device was doing. `onEnd` comes once its connection is gone. */
  send(ue: Device, procedure: UeProcedure, onEnd: (errand: Errand) => void): void {
    const { clock } = this.core.env;
    this.planner.stop(ue);
    const errand: Errand = {
      steps: [],
      ending: undefined,
      onOutcome: () => this.guard(ue, ue.activity?.attempt ? RELEASE_WAIT_MS : 0),
    };
    const { priority, apn } = ue.group.settings;
    const times = { dueMs: clock.nowMs, deadlineMs: Infinity, deadline: undefined };
    const request = { device: ue.index, procedure, priority, apn, ...times, ended: false, errand };
    const guard = clock.after(ANSWER_WAIT_MS, this.giveUp, ue);
    this.running.set(ue, { request, guard, report: () => onEnd(errand) });
    ue.active.request = request;
    this.radio.begin(ue, { procedure, priority, paged: false, request });
  }

  /** The device's connection has ended. */
  onClosed(ue: Device): void {
    const running = this.running.get(ue);
    if (running === undefined) return;
    this.running.delete(ue);
    running.guard.cancel();
    running.request.ended = true;
    ue.activity = undefined;
    this.population.rest(ue);
    // Later, so that the caller's next errand does not begin inside this one's end.
    this.core.env.clock.after(0, running.report);
  }

  private guard(ue: Device, waitMs: number): void {
    const running = this.running.get(ue);
    if (running === undefined) return;
    running.guard.cancel();
    running.guard = this.core.env.clock.after(waitMs, this.giveUp, ue);
  }

  private readonly giveUp = (ue: Device): void => {
    const attempt = ue.activity?.attempt;
    if (attempt === undefined) return this.onClosed(ue);
    this.core.meter.fail(attempt, "timeout");
    this.radio.abort(attempt);
  };
}
