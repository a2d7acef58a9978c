import type { Curve, FigureData, Pen } from "../browser/figure-data.js";
import type { Axis, Chart, Panel, Series, Values } from "../page.js";
import { palette } from "./palette.js";

const COLOURS = Object.values(palette);
/** When the colours run out, they come round again with the next of these. */
const DASHES = [[], [2, 2], [8, 2, 2, 2], [12, 3]];

function penFor({ label, style = "line" }: Series, colourIndex: number): Pen {
  if (style === "limit") return { label, colour: "#000", width: 1, dash: [5, 3], marker: "none" };
  const round = Math.floor(colourIndex / COLOURS.length);
  return {
    label,
    colour: COLOURS[colourIndex % COLOURS.length] ?? palette.grey,
    width: style === "points" ? 0 : 1.5,
    dash: style === "dashed" ? [5, 3] : (DASHES[round % DASHES.length] ?? []),
    marker: style === "points" ? "open" : style === "marked" ? "filled" : "none",
  };
}

function fits(value: number | null | undefined, axis: Axis): value is number {
  return typeof value === "number" && Number.isFinite(value) && (axis.log !== true || value > 0);
}

/** The positions in `x` that can be drawn, from left to right. */
function drawOrder(x: readonly number[], axis: Axis): number[] {
  return [...x.keys()].filter((at) => fits(x[at], axis)).sort((a, b) => (x[a] ?? 0) - (x[b] ?? 0));
}

function sortedX(x: readonly number[], axis: Axis): number[] {
  return drawOrder(x, axis).map((at) => x[at] ?? 0);
}

function curveOf(series: Series, pen: number, panel: Panel, chart: Chart): Curve {
  const order = drawOrder(series.x ?? panel.x ?? [], chart.x);
  const arranged = (values: Values): Values =>
    order.map((at) => (fits(values[at], chart.y) ? values[at] : null));
  const { x, y, low, high } = series;
  return {
    pen,
    y: arranged(y),
    ...(x && { x: sortedX(x, chart.x) }),
    ...(low && high && { low: arranged(low), high: arranged(high) }),
  };
}

/** Chooses the pens and puts the points in order. Gives nothing for a chart of only zeros. */
export function layOutChart(chart: Chart): FigureData | undefined {
  const all = chart.panels.flatMap(({ series }) => series);
  const measured = all.filter(({ style }) => style !== "limit");
  if (!measured.some(({ y }) => y.some((value) => fits(value, chart.y) && value !== 0))) return;

  // A series without values still takes its colour, so that a group keeps one from chart to chart.
  const colourKeyOf = (series: Series): string => series.colourKey ?? series.label;
  const colourKeys = [...new Set(measured.map(colourKeyOf))];
  const hasValues = ({ y }: Series): boolean => y.some((value) => fits(value, chart.y));
  const labels = new Set(all.filter(hasValues).map(({ label }) => label));
  const legend = [...new Map(all.map((series) => [series.label, series])).values()].filter(
    ({ label }) => labels.has(label),
  );
  const penOf = (series: Series): number => legend.findIndex(({ label }) => label === series.label);

  return {
    x: chart.x,
    y: chart.y,
    pens: legend.map((series) => penFor(series, colourKeys.indexOf(colourKeyOf(series)))),
    panels: chart.panels.map((panel) => ({
      title: panel.title,
      x: sortedX(panel.x ?? [], chart.x),
      curves: panel.series
        .filter(hasValues)
        .map((series) => curveOf(series, penOf(series), panel, chart)),
      marks: panel.marks ?? [],
    })),
  };
}
