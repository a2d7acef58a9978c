// Firmware that restarts its modem when the network does not answer in time.
import type { SwarmCore } from "./core.js";
import { Activity, type Device } from "./device.js";
import { ATTACH_NEEDED } from "./emm-state.js";
import type { Planner } from "./planner.js";
import type { Population } from "./population.js";

/** The device has had an accept, or a reject of any layer. */
export function stopWatchdog({ activity }: Device): void {
  if (activity?.watchdog === undefined) return;
  activity.watchdog.cancel();
  activity.watchdog = undefined;
}

export class Watchdog {
  constructor(
    private readonly core: SwarmCore,
    private readonly population: Population,
    private readonly planner: Pick<Planner, "stop" | "advance" | "isRetired">,
  ) {}

  /** A time that is already running goes on, so that it spans failed attempts. */
  start(ue: Device): void {
    const { rebootAfterMs } = ue.group.settings;
    if (rebootAfterMs === undefined) return;
    ue.active.watchdog ??= this.core.env.clock.after(rebootAfterMs, this.reboot, ue);
  }

  /** All is lost but the USIM's sequence number, and the request, which the application repeats. */
  private readonly reboot = (ue: Device): void => {
    const { request, suspended, movingTo, attempt } = ue.active;
    if (this.planner.isRetired) return stopWatchdog(ue);
    ue.group.reboots.add();
    if (attempt !== undefined) this.core.meter.fail(attempt, "timeout");
    this.planner.stop(ue);
    this.population.forget(ue);
    this.population.enter(ue, ATTACH_NEEDED);
    ue.activity = Object.assign(new Activity(), { request, suspended, movingTo });
    this.planner.advance(ue);
  };
}
