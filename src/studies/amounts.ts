import { parseDurationMs, parseRatePerSecond } from "../kernel/units.js";
import type { Axis } from "../results/report/page.js";

const AMOUNT = /^(\d+(?:\.\d*)?|\.\d+)\s*(.*)$/;

export interface Amounts {
  readonly kind: "duration" | "rate" | "number";
  /** That of the first value which has one: `ms`, `/min`, `%` or none. */
  readonly unit: string;
  /** In that unit. */
  readonly amounts: number[];
}

function parseNumber(text: string): number | undefined {
  const [, amount, unit] = AMOUNT.exec(text) ?? [];
  return unit === "" ? Number(amount) : unit === "%" ? Number(amount) / 100 : undefined;
}

const KINDS = [
  ["number", parseNumber],
  ["duration", parseDurationMs],
  ["rate", parseRatePerSecond],
] as const;

/** Values of a scenario on one scale; nothing unless all are durations, all rates or all numbers. */
export function amountsOf(texts: readonly string[]): Amounts | undefined {
  const unit = texts.map((text) => AMOUNT.exec(text)?.[2]).find(Boolean) ?? "";
  for (const [kind, parse] of KINDS) {
    const one = parse(`1${unit}`) ?? NaN;
    const amounts = texts.map((text) => Number(((parse(text) ?? NaN) / one).toPrecision(12)));
    if (amounts.every(Number.isFinite)) return { kind, unit, amounts };
  }
  return undefined;
}

/** An axis whose values span this ratio is logarithmic. */
const LOG_SPAN = 30;

export function axisOver(path: string, unit: string, amounts: readonly number[]): Axis {
  const least = Math.min(...amounts);
  const log = least > 0 && Math.max(...amounts) / least >= LOG_SPAN;
  return { label: unit ? `${path} (${unit})` : path, log };
}
