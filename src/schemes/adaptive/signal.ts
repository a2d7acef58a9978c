// Overload Start is all that the MME tells its eNodeBs, so its percentage is one scale of depth.
// Up to 80% it is about machines. From there they are held back wholly, and it is about attaches
// and updates, which no overload action names apart from calls.
import type { Overload } from "../api.js";

/** A backlog counts as full at this wait. */
export const FULL_WAIT_MS = 500;
const QUIET_FILL = 0.12;
const STEEP_FILL = 0.55;
const CLOSED_FILL = 0.78;

/** Levels run from 0 to 100. Up to this one, a level is only an early warning. */
export const WARNING_MAX = 10;
export const CLOSED = 100;
const MACHINES_CLOSED_PERCENT = 80;

/** How far each kind of request must be held back. */
export interface Levels {
  readonly machines: number;
  readonly signalling: number;
  readonly calls: number;
}

/** Over most of the backlog the level stays small; near the top it rises steeply. */
export function levelAt(waitMs: number): number {
  const fill = waitMs / FULL_WAIT_MS;
  if (fill <= QUIET_FILL) return 0;
  if (fill <= STEEP_FILL) {
    return Math.ceil((WARNING_MAX * (fill - QUIET_FILL)) / (STEEP_FILL - QUIET_FILL));
  }
  const beyond = Math.min(1, (fill - STEEP_FILL) / (CLOSED_FILL - STEEP_FILL));
  return Math.round(WARNING_MAX + (CLOSED - WARNING_MAX) * beyond);
}

/** Keeps the warnings as they are, and fits the steep part between them and `toTop`. */
function rescaled(value: number, fromTop: number, toTop: number): number {
  if (value <= WARNING_MAX) return value;
  const share = Math.min(1, (value - WARNING_MAX) / (fromTop - WARNING_MAX));
  return Math.round(WARNING_MAX + share * (toTop - WARNING_MAX));
}

export function overloadFor({ machines, signalling, calls }: Levels): Overload | undefined {
  const percent =
    calls ||
    (signalling > 0
      ? MACHINES_CLOSED_PERCENT + rescaled(signalling, CLOSED, 100 - MACHINES_CLOSED_PERCENT)
      : rescaled(machines, CLOSED, MACHINES_CLOSED_PERCENT));
  if (percent === 0) return undefined;
  return {
    action: calls > 0 ? "reject-rrc-cr-signalling" : "reject-delay-tolerant-access",
    reductionPercent: percent < 100 ? percent : undefined,
  };
}

export function levelsOf(overload: Overload | undefined): Levels {
  if (overload === undefined) return { machines: 0, signalling: 0, calls: 0 };
  const { action, reductionPercent: percent = 100 } = overload;
  if (action !== "reject-delay-tolerant-access") {
    return { machines: CLOSED, signalling: CLOSED, calls: percent };
  }
  const beyond = Math.max(0, percent - MACHINES_CLOSED_PERCENT);
  return {
    machines: rescaled(percent, MACHINES_CLOSED_PERCENT, CLOSED),
    signalling: rescaled(beyond, 100 - MACHINES_CLOSED_PERCENT, CLOSED),
    calls: 0,
  };
}
