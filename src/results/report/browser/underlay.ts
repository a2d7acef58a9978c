import type uPlot from "uplot";
import type { Mark } from "../page.js";
import type { Curve, Pen } from "./figure-data.js";

const MARK_FILL = "rgb(0 0 0 / 7%)";
const MARK_INK = "#555";
const LABEL_LENGTH_MIN = 3;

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

/** As much of `text` as fits in `width`, which may be nothing. */
function shortened(canvas: CanvasRenderingContext2D, text: string, width: number): string {
  let shown = text;
  for (let length = text.length - 1; canvas.measureText(shown).width > width; length--) {
    if (length < LABEL_LENGTH_MIN) return "";
    shown = `${text.slice(0, length).trimEnd()}…`;
  }
  return shown;
}

/** Labels the marks above the plot, as far as there is room. The readout has them in full. */
function labelMarks(plot: uPlot, starts: ReadonlyMap<number, readonly string[]>): void {
  const { ctx: canvas, bbox } = plot;
  const lefts = [...starts.keys()].sort((a, b) => a - b);
  canvas.save();
  canvas.font = `${10.5 * devicePixelRatio}px ${getComputedStyle(plot.root).fontFamily}`;
  canvas.textAlign = "left";
  canvas.textBaseline = "bottom";
  canvas.fillStyle = MARK_INK;
  lefts.forEach((left, at) => {
    const [first = "", ...others] = starts.get(left) ?? [];
    const room = (lefts[at + 1] ?? canvas.canvas.width) - left - 4 * devicePixelRatio;
    const label = others.length === 0 ? first : `${first} and ${others.length} more`;
    canvas.fillText(shortened(canvas, label, room), left, bbox.top - 2 * devicePixelRatio);
  });
  canvas.restore();
}

/** Shades what the marks span, and draws a line where each begins. */
export function drawMarks(plot: uPlot, marks: readonly Mark[]): void {
  const { top, height, left, width } = plot.bbox;
  const [shade, edges] = [new Path2D(), new Path2D()];
  const starts = new Map<number, string[]>();
  for (const { label, from, to } of marks) {
    const [start, end] = [plot.valToPos(from, "x", true), plot.valToPos(to, "x", true)];
    if (end < left || start > left + width) continue;
    shade.rect(start, top, end - start, height);
    edges.rect(start, top, devicePixelRatio / 2, height);
    const labelLeft = Math.max(start, left);
    starts.set(labelLeft, [...(starts.get(labelLeft) ?? []), label]);
  }
  clipped(plot, (canvas) => {
    canvas.fillStyle = MARK_FILL;
    canvas.fill(shade);
    canvas.fillStyle = MARK_INK;
    canvas.fill(edges);
  });
  labelMarks(plot, starts);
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
