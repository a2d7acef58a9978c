import type { Axis } from "../page.js";
import type { FigureData } from "./figure-data.js";

export type Range = [min: number, max: number];

const HEADROOM = 0.06;

function extent(values: readonly number[]): Range | undefined {
  if (values.length === 0) return undefined;
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

function padded([min, max]: Range, axis: Axis, share: number): Range {
  if (axis.log === true) {
    const factor = max > min ? (max / min) ** share : 2;
    return [min / factor, max * factor];
  }
  const pad = max > min ? (max - min) * share : Math.abs(max) / 2 || 1;
  return [min - pad, max + pad];
}

export function xRange({ x: axis, pens, panels }: FigureData): Range {
  if (axis.categories !== undefined) return [-0.5, axis.categories.length - 0.5];
  const values = panels.flatMap(({ x, curves }) => curves.flatMap((curve) => curve.x ?? x));
  if (axis.max !== undefined) values.push(axis.max);
  const [min, max] = extent(values) ?? [1, 1];
  const hasMarkers = pens.some(({ marker }) => marker !== "none");
  if (hasMarkers || min === max) return padded([min, max], axis, 0.04);
  const startsNearZero = axis.log !== true && min > 0 && min < max / 10;
  return [startsNearZero ? 0 : min, max];
}

/** One range for all panels, so that they can be compared by eye. */
export function yRange(figure: FigureData, hidden: ReadonlySet<number>, [from, to]: Range): Range {
  const values = figure.y.max === undefined ? [] : [figure.y.max];
  for (const panel of figure.panels) {
    for (const { pen, x = panel.x, y, low, high } of panel.curves) {
      if (hidden.has(pen)) continue;
      x.forEach((position, at) => {
        const value = y[at];
        if (position < from || position > to || typeof value !== "number") return;
        // A wide interval round a count must not stretch the axis below zero.
        const bottom = Math.max(low?.[at] ?? value, value < 0 ? -Infinity : 0);
        values.push(value, bottom, high?.[at] ?? value);
      });
    }
  }
  if (figure.y.log === true || figure.y.tight === true) {
    return padded(extent(values) ?? [1, 10], figure.y, HEADROOM);
  }
  const [min, max] = extent([0, ...values]) ?? [0, 0];
  if (min === max) return [0, 1];
  const pad = (max - min) * HEADROOM;
  return [min < 0 ? min - pad : 0, max + pad];
}
