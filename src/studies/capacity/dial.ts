import { InputError } from "../../kernel/input-error.js";
import { formatDuration, parseDurationMs } from "../../kernel/units.js";
import { amountsOf } from "../amounts.js";
import type { SearchSpace } from "./search.js";

/** With no range, the search goes this many times above and below the scenario's own value. */
const REACH = 1_024;

/** A key of a scenario as a whole number of steps, which is what the search turns. */
export interface Dial extends Pick<SearchSpace, "min" | "start" | "max"> {
  readonly unit: string;
  /** In `unit`. */
  amount(steps: number): number;
  /** As a scenario would have it. */
  text(steps: number): string;
}

function scaleOf(texts: readonly string[]) {
  const scale = amountsOf(texts);
  if (scale === undefined) return undefined;
  const { kind, unit, amounts } = scale;
  const isCount = texts.every((text) => /^\d+$/.test(text));
  const stepsPerUnit = isCount ? 1 : (parseDurationMs(`1${unit}`) ?? 1_000_000);
  const amount = (steps: number): number => Number((steps / stepsPerUnit).toPrecision(15));
  const text = (steps: number): string =>
    kind === "duration" ? formatDuration(steps) : `${amount(steps)}${unit}`;
  const steps = amounts.map((value) => Math.round(value * stepsPerUnit));
  return steps.every(Number.isSafeInteger) ? { unit, amount, text, steps, isCount } : undefined;
}

/** `range` is `LOW..HIGH`. The search starts at the end where the thresholds should hold. */
export function dialOver(path: string, range: string, seek: SearchSpace["seek"]): Dial {
  const ends = range.split("..").map((end) => end.trim());
  const scale = ends.length === 2 ? scaleOf(ends) : undefined;
  const [min = 0, max = 0] = scale?.steps ?? [];
  if (scale === undefined || min >= max) {
    throw new InputError(
      `--vary ${path}=${range}: write the path alone, or a rising range of counts, rates or durations, such as 1000..50000, 10/s..500/s or 1s..5min`,
    );
  }
  return { ...scale, min, max, start: seek === "largest" ? min : max };
}

/** Starts from what the scenario has at `path`. */
export function dialAround(path: string, current: unknown): Dial {
  const written = typeof current === "string" || typeof current === "number" ? `${current}` : "";
  const scale = scaleOf([written]);
  const [start = 0] = scale?.steps ?? [];
  if (scale === undefined || start === 0) {
    const has = written ? `has ${written} there` : "gives no count, rate or duration there";
    throw new InputError(
      `--vary ${path}: the scenario ${has}, so the search has nowhere to start. Check the path, or give a range: --vary ${path}=LOW..HIGH`,
    );
  }
  const min = scale.isCount ? 1 : Math.ceil(start / REACH);
  return { ...scale, min, start, max: Math.min(start * REACH, Number.MAX_SAFE_INTEGER) };
}
