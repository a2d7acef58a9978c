import { pdnOf } from "../../protocol/bearers.js";
import { feedArrivals } from "../common/arrival-feed.js";
import { PRIORITIES, type Arrival, type TrafficSource, type UeProcedure } from "../settings.js";
import type { SwarmCore } from "./core.js";
import type { Device, TrafficRequest } from "./device.js";
import { DEREGISTERED, substateOf } from "./emm-state.js";
import type { Group } from "./group.js";
import type { Planner } from "./planner.js";
import type { Population } from "./population.js";

function hasSomethingToDo(ue: Device, procedure: UeProcedure, apn: string): boolean {
  if (procedure === "detach") return ue.registered;
  if (procedure !== "pdn-disconnect" && procedure !== "bearer-request") return true;
  return ue.registered && pdnOf(ue.bearers, apn) !== undefined;
}

/** Turns the scenario's arrivals into requests of devices, on time whatever the network does. */
export class Traffic {
  constructor(
    private readonly core: SwarmCore,
    private readonly population: Population,
    private readonly planner: Planner,
  ) {}

  start(sources: readonly TrafficSource[], fromMs: number): void {
    for (const source of sources) {
      const groups = [...this.population.groups.values()];
      const group = groups.find(({ settings }) => settings.name === source.group);
      if (group === undefined || group.ledger.owned === 0) continue;
      feedArrivals(this.core.env.clock, source.arrivals(), fromMs, (arrival) => {
        const { procedure, device } = arrival;
        if (procedure !== "trigger" && group.owns(device)) this.take(group, arrival, procedure);
      });
    }
  }

  private take(group: Group, arrival: Arrival, procedure: UeProcedure): void {
    if (this.planner.isRetired) return;
    const { ledger, settings, firstIndex } = group;
    const { priority = settings.priority, apn = settings.apn, dueMs } = arrival;
    const offset = ledger.freeDeviceFor(arrival) ?? arrival.device;
    const ue = this.population.device(firstIndex + offset);
    const running = ue?.activity?.request;
    const outranks =
      running === undefined ||
      (ue?.activity?.suspended === undefined &&
        PRIORITIES.indexOf(priority) > PRIORITIES.indexOf(running.priority));
    if (ue === undefined || !outranks || !hasSomethingToDo(ue, procedure, apn))
      return ledger.skip(dueMs);

    const deadlineMs = dueMs + settings.deadlineMs;
    const request: TrafficRequest = {
      device: ue.index,
      procedure,
      priority,
      dueMs,
      deadlineMs,
      apn,
      deadline: undefined,
      ended: false,
    };
    if (deadlineMs < Infinity) {
      request.deadline = this.core.env.clock.at(deadlineMs, this.onDeadline, request);
    }
    ledger.open(offset, dueMs);
    const activity = ue.active;
    activity.suspended = running;
    activity.request = request;
    activity.failures = 0;
    if (procedure === "attach") this.switchOn(ue);
    if (running === undefined && activity.attempt?.paged !== false) return this.planner.hurry(ue);
    if (running !== undefined) activity.retry = undefined;
    this.planner.interrupt(ue);
  }

  /** T3346 and T3396 survive being switched off, unless the second was set to last until then. */
  private switchOn(ue: Device): void {
    const { active } = ue;
    if (substateOf(ue.emm) === "no-imsi") this.population.enter(ue, DEREGISTERED);
    active.retry = undefined;
    for (const [apn, { untilMs }] of active.t3396 ?? []) {
      if (untilMs === Infinity) active.t3396?.delete(apn);
    }
  }

  /** A procedure that the MME has seen runs on, but no longer counts. */
  private readonly onDeadline = (request: TrafficRequest): void => {
    const ue = this.population.device(request.device);
    if (ue === undefined) return;
    const { attempt, request: current } = ue.active;
    this.planner.endRequest(ue, request, "deadline");
    if (request === current && (attempt === undefined || attempt.request === request)) {
      this.planner.interrupt(ue);
    }
  };
}
