import type uPlot from "uplot";
import type { Axis } from "../page.js";
import type { Pen } from "./figure-data.js";
import { formatTicks } from "./numbers.js";
import type { Range } from "./ranges.js";

const INK = "#333";
// eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- uplot has the enum in its types alone
const LOGARITHMIC: uPlot.Scale.Distr = 3;
const TICK_CHARACTER_PX = 6.5;
const TICK_STEPS = Array.from({ length: 25 }, (_, at) =>
  [1, 2, 5].map((step) => Number(`${step}e${at - 12}`)),
).flat();

export function scaleStyle(axis: Axis, range: () => Range): uPlot.Scale {
  return { time: false, range, ...(axis.log === true && { distr: LOGARITHMIC }) };
}

/** Powers of ten, with more steps between them the fewer there are. */
function logTicks(min: number, max: number): number[] {
  const decades = Math.log10(max / min);
  const steps = decades > 2.5 ? [1] : decades > 0.8 ? [1, 2, 5] : [1, 1.5, 2, 3, 4, 5, 6, 8];
  const ticks: number[] = [];
  for (let power = Math.floor(Math.log10(min)); 10 ** power <= max; power += decades > 8 ? 2 : 1) {
    ticks.push(...steps.map((step) => step * 10 ** power));
  }
  return ticks.filter((tick) => tick >= min && tick <= max);
}

function categoryTicks(categories: readonly string[]): uPlot.Axis {
  const longest = Math.max(...categories.map(({ length }) => length)) * TICK_CHARACTER_PX;
  const isCrowded = (plot: uPlot): boolean => longest * categories.length > plot.width - 90;
  return {
    splits: () => categories.map((_, at) => at),
    values: () => [...categories],
    rotate: (plot) => (isCrowded(plot) ? 45 : 0),
    size: (plot) => (isCrowded(plot) ? Math.min(90, 24 + longest * 0.7) : 24),
  };
}

/** A grid line at the bottom would paint over the x axis. */
function aboveTheAxis(plot: uPlot, ticks: number[]): (number | null)[] {
  return ticks.map((tick) => (tick === plot.scales.y?.min ? null : tick));
}

export function axisStyle(axis: Axis, side: "x" | "y"): uPlot.Axis {
  const family = getComputedStyle(document.body).fontFamily;
  return {
    label: axis.label,
    labelSize: 18,
    labelFont: `12px ${family}`,
    font: `11px ${family}`,
    stroke: INK,
    gap: 3,
    incrs: TICK_STEPS,
    size: side === "x" ? 24 : 46,
    space: side === "x" ? 44 : 24,
    grid: { show: side === "y", stroke: "#e8e8e8", width: 1, filter: aboveTheAxis },
    ticks: { stroke: INK, width: 1, size: 4 },
    border: { show: true, stroke: INK, width: 1 },
    filter: (_, ticks) => ticks,
    values: (_, ticks) => formatTicks(ticks),
    ...(axis.log === true && { splits: (_plot, _at, min, max) => logTicks(min, max) }),
    ...(axis.categories !== undefined && categoryTicks(axis.categories)),
  };
}

/** A value between two gaps would be invisible on a line, so it gets a dot. */
function lonePoints(plot: uPlot, seriesIndex: number): number[] | null {
  const values = Array.from(plot.data[seriesIndex] ?? []);
  const isGap = (at: number): boolean => at < 0 || at >= values.length || values[at] === null;
  const lone = [...values.keys()].filter(
    (at) => typeof values[at] === "number" && isGap(at - 1) && isGap(at + 1),
  );
  return lone.length > 0 ? lone : null;
}

export function seriesStyle({ label, colour, width, dash, marker }: Pen): uPlot.Series {
  return {
    label,
    stroke: colour,
    width,
    dash: dash.map((length) => length * devicePixelRatio),
    pxAlign: false,
    points:
      marker === "none"
        ? { show: false, filter: lonePoints, size: 3, width: 0, fill: colour }
        : marker === "open"
          ? { show: true, size: 9, width: 1.5, fill: "transparent" }
          : { show: true, size: 6, width: 0, fill: colour },
    ...(width === 0 && { paths: () => null }),
  };
}
