const WHOLE = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });
const FRACTIONAL = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 4 });
const TICK = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 7 });
const COMPACT = new Intl.NumberFormat("en-US", {
  notation: "compact",
  maximumSignificantDigits: 3,
});

export const NO_VALUE = "–";

/** Whole numbers in full, the others to four significant digits. */
export function formatNumber(value: number | null | undefined): string {
  if (value === null || value === undefined || Number.isNaN(value)) return NO_VALUE;
  if (value !== 0 && Math.abs(value) < 1e-5) return value.toExponential(2);
  return (Math.abs(value) >= 1_000 ? WHOLE : FRACTIONAL).format(value);
}

/** The labels of one axis, all in the same notation. */
export function formatTicks(ticks: readonly (number | null)[]): string[] {
  const format = ticks.some((tick) => Math.abs(tick ?? 0) >= 100_000) ? COMPACT : TICK;
  return ticks.map((tick) => (tick === null ? "" : format.format(tick)));
}
