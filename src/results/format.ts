const NOTHING = "-";

export function formatCount(count: number): string {
  return Math.round(count).toLocaleString("en-US");
}

/** Three significant digits, in the unit that suits: `0.42 ms`, `381 ms`, `12.5 s`, `31.2 min`. */
export function formatMs(ms: number | null): string {
  if (ms === null) return NOTHING;
  const [msPerUnit, unit] =
    ms < 999.5
      ? [1, "ms"]
      : ms < 1_000_000
        ? [1_000, "s"]
        : ms < 7_200_000
          ? [60_000, "min"]
          : [36e5, "h"];
  return `${Number(Number((ms / msPerUnit).toPrecision(3)).toFixed(2))} ${unit}`;
}

/** Only all is 100% and only none is 0%, so that rounding never hides a failure. */
export function formatPercent(share: number | null): string {
  if (share === null || Number.isNaN(share)) return NOTHING;
  if (share === 0 || share === 1) return `${share * 100}%`;
  if (share < 0.0001) return "<0.01%";
  if (share > 0.9999 && share < 1) return ">99.99%";
  return `${(share * 100).toFixed(share < 0.01 || share > 0.99 ? 2 : 1)}%`;
}

/** A figure of unknown kind, such as a threshold's value or a scheme's own. */
export function formatFigure(value: number | boolean | null): string {
  if (typeof value !== "number") return value === null ? NOTHING : String(value);
  if (Math.abs(value) >= 100_000) return formatCount(value);
  // 0.999996 must not read as 1 beside the rule `== 1`.
  const short = Number(value.toPrecision(5));
  return String(Number.isInteger(short) ? Number(value.toPrecision(12)) : short);
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
