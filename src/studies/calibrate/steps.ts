// The loads that `calibrate` applies. Each is a short run of its own.
import type { UeProcedure } from "../../nodes/settings.js";
import type { Keys } from "./model.js";

/** Phones that call beside the load, and so show how long the MME's own queue is. */
export const CALLERS = 20;
/** Lets the nodes settle. */
const START_MS = 300;
const LIGHT = { devices: 8, phaseMs: 1_000, afterAttachMs: 2_500 };
/** T3410, so that every attach of an overload comes to its end. */
const ATTACH_LIFE_MS = 15_500;

export interface Step {
  readonly name: string;
  readonly kind: "light" | "burst" | "steady" | "overload";
  readonly procedure: UeProcedure;
  /** That are loaded, apart from the callers. */
  readonly devices: number;
  readonly requests: number;
  /** Infinity for a burst. */
  readonly perSecond: number;
  /** For how long the load lasts, without the trickle of an overload. */
  readonly overMs: number;
  readonly durationMs: number;
  readonly drainMs: number;
  readonly traffic: readonly Keys[];
  readonly calls: readonly Keys[];
}

const ms = (value: number): string => `${Math.ceil(value)}ms`;

function steady(procedure: UeProcedure, perSecond: number, atMs: number, overMs: number): Keys {
  return {
    do: procedure,
    shape: "constant",
    rate: `${perSecond}/s`,
    at: ms(atMs),
    over: ms(overMs),
  };
}

/** A few attaches and then calls, one at a time, for the delays that no load causes. */
export function lightStep(): Step {
  const { devices, phaseMs, afterAttachMs } = LIGHT;
  const perSecond = (1_000 * devices) / phaseMs;
  const callsAtMs = START_MS + phaseMs + afterAttachMs;
  return {
    ...{ name: "one at a time", kind: "light", procedure: "attach", devices, perSecond },
    ...{ requests: devices, overMs: phaseMs, durationMs: callsAtMs + phaseMs, drainMs: 6_000 },
    traffic: [steady("attach", perSecond, START_MS, phaseMs)],
    calls: [steady("service-request", perSecond, callsAtMs, phaseMs)],
  };
}

/** Calls follow a burst of attaches at once: they wait for the MME, but not for its back ends. */
export function burstStep(
  procedure: UeProcedure,
  devices: number,
  drainMs: number,
  apn?: string,
): Step {
  return {
    ...{ name: `${procedure}, ${devices} at once`, kind: "burst", procedure, devices },
    ...{ requests: devices, perSecond: Infinity, overMs: 0, durationMs: START_MS + 100, drainMs },
    traffic: [{ do: procedure, shape: "instant", at: ms(START_MS), apn }],
    calls: procedure === "attach" ? [steady("service-request", 1_000, START_MS + 1, 2)] : [],
  };
}

export interface Rate {
  readonly perSecond: number;
  readonly overMs: number;
  readonly devicesMax: number;
  readonly callsPerSecond: number;
}

export function steadyStep(procedure: UeProcedure, rate: Rate): Step {
  const [perSecond, overMs] = [Number(rate.perSecond.toPrecision(3)), Math.ceil(rate.overMs)];
  const requests = Math.ceil((perSecond * overMs) / 1_000);
  return {
    ...{ name: `${procedure}, ${perSecond}/s`, kind: "steady", procedure, requests, perSecond },
    ...{ devices: Math.min(requests, rate.devicesMax), overMs, durationMs: START_MS + overMs },
    drainMs: procedure === "attach" ? 4_000 : 2_000,
    traffic: [steady(procedure, perSecond, START_MS, overMs)],
    calls:
      procedure === "attach"
        ? [steady("service-request", rate.callsPerSecond, START_MS, overMs)]
        : [],
  };
}

/** Far too many attaches, and then a trickle, which shows how soon the core recovers. */
export function overloadStep(rate: Rate, trickle: Pick<Rate, "perSecond" | "overMs">): Step {
  const flood = steadyStep("attach", rate);
  const perSecond = Number(trickle.perSecond.toPrecision(3));
  const requests = flood.requests + Math.ceil((perSecond * trickle.overMs) / 1_000);
  return {
    ...flood,
    ...{ kind: "overload", requests, devices: Math.min(requests, rate.devicesMax) },
    ...{ durationMs: flood.durationMs + trickle.overMs, drainMs: ATTACH_LIFE_MS },
    traffic: [...flood.traffic, steady("attach", perSecond, flood.durationMs, trickle.overMs)],
  };
}
