import type uPlot from "uplot";
import type { Mark } from "../page.js";
import type { Curve, Pen } from "./figure-data.js";

const MARK_FILL = "rgb(0 0 0 / 7%)";
const MARK_INK = "#555";
const MARK_LABEL_ROWS = 3;

function clipped(plot: uPlot, draw: (canvas: CanvasRenderingContext2D) => void): void {
  const { ctx, bbox } = plot;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  ctx.setLineDash([]);
  ctx.lineWidth = devicePixelRatio;
  draw(ctx);
  ctx.restore();
}

/** Shades each mark's span, and labels as many as there is room for. */
export function drawMarks(plot: uPlot, marks: readonly Mark[]): void {
  const { top, height, left, width } = plot.bbox;
  const gap = 3 * devicePixelRatio;
  const rowEnds = Array<number>(MARK_LABEL_ROWS).fill(-Infinity);
  clipped(plot, (canvas) => {
    canvas.font = `${10.5 * devicePixelRatio}px ${getComputedStyle(plot.root).fontFamily}`;
    canvas.textAlign = "left";
    canvas.textBaseline = "top";
    for (const { label, from, to } of marks) {
      const [start, end] = [plot.valToPos(from, "x", true), plot.valToPos(to, "x", true)];
      if (end < left || start > left + width) continue;
      canvas.fillStyle = MARK_FILL;
      canvas.fillRect(start, top, end - start, height);
      canvas.fillStyle = MARK_INK;
      canvas.fillRect(start, top, devicePixelRatio / 2, height);
      const labelWidth = canvas.measureText(label).width;
      const labelLeft = Math.max(left, Math.min(start + gap, left + width - labelWidth));
      const row = rowEnds.findIndex((rowEnd) => rowEnd + gap < labelLeft);
      if (row < 0) continue;
      rowEnds[row] = labelLeft + labelWidth;
      canvas.fillText(label, labelLeft, top + (1 + 12 * row) * devicePixelRatio);
    }
  });
}

/** A curve's `low` and `high`: whiskers where it has markers, and otherwise a band. */
export function drawSpread(plot: uPlot, curve: Curve, x: readonly number[], pen: Pen): void {
  const spans = x.flatMap((position, at) => {
    const [low, high] = [curve.low?.[at], curve.high?.[at]];
    if (typeof low !== "number" || typeof high !== "number") return [];
    const [bottom, top] = [plot.valToPos(low, "y", true), plot.valToPos(high, "y", true)];
    return [{ left: plot.valToPos(position, "x", true), bottom, top }];
  });
  clipped(plot, (canvas) => {
    canvas.fillStyle = canvas.strokeStyle = pen.colour;
    canvas.beginPath();
    if (pen.marker === "none") {
      for (const { left, top } of spans) canvas.lineTo(left, top);
      for (const { left, bottom } of spans.toReversed()) canvas.lineTo(left, bottom);
      canvas.globalAlpha = 0.16;
      canvas.fill();
      return;
    }
    const cap = 4 * devicePixelRatio;
    for (const { left, top, bottom } of spans) {
      canvas.rect(left, top, 0, bottom - top);
      canvas.rect(left - cap, top, 2 * cap, 0);
      canvas.rect(left - cap, bottom, 2 * cap, 0);
    }
    canvas.stroke();
  });
}
