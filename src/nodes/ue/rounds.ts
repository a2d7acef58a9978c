import type { Clock } from "../../kernel/clock.js";

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/** Near the golden section of `count`, so that neighbours in number are far apart in time. */
function strideFor(count: number): number {
  let stride = Math.max(1, Math.round(count * 0.618));
  while (greatestCommonDivisor(stride, count) !== 1) stride++;
  return stride;
}

export interface Rounds {
  readonly devices: number;
  readonly firstMs: number;
  readonly roundMs: number;
  /** Infinity for no end. */
  readonly rounds: number;
}

/** Visits every device once a round, evenly spaced, with one timer for all of them. */
export function makeRounds(
  clock: Clock,
  { devices, firstMs, roundMs, rounds }: Rounds,
  visit: (offset: number) => void,
): void {
  const stride = strideFor(devices);
  const gapMs = roundMs / devices;
  const schedule = (turn: number): void => {
    if (turn < devices * rounds) clock.at(firstMs + (turn + 0.5) * gapMs, onTurn, turn);
  };
  const onTurn = (turn: number): void => {
    visit(((turn % devices) * stride) % devices);
    schedule(turn + 1);
  };
  schedule(Math.max(0, Math.ceil((clock.nowMs - firstMs) / gapMs)));
}
