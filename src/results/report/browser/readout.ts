import type uPlot from "uplot";
import type { FigureData, PanelData } from "./figure-data.js";
import { formatNumber } from "./numbers.js";

function row(label: string, value: string, colour = "transparent"): HTMLElement {
  const line = document.createElement("div");
  line.style.borderColor = colour;
  for (const text of [label, value]) {
    line.appendChild(document.createElement("span")).textContent = text;
  }
  return line;
}

/** Fills `box` with the values under the cursor, on the side of the panel away from it. */
export function showReadout(
  box: HTMLElement,
  plot: uPlot,
  figure: FigureData,
  panel: PanelData,
): void {
  const { idx, left = 0 } = plot.cursor;
  const position = typeof idx === "number" ? plot.data[0][idx] : undefined;
  if (position === undefined) return box.replaceChildren();
  const rows = panel.curves.flatMap(({ pen: penIndex, x = panel.x, y }, at) => {
    const [pen, value] = [figure.pens[penIndex], y[x.indexOf(position)]];
    if (pen === undefined || value === undefined || plot.series[at + 1]?.show !== true) return [];
    return [row(pen.label, formatNumber(value), pen.colour)];
  });
  const marks = panel.marks.filter(({ from, to }) => from <= position && position <= to);
  box.replaceChildren(
    row(figure.x.label, figure.x.categories?.[position] ?? formatNumber(position)),
    ...rows,
    ...marks.map(({ label }) => row(label, "")),
  );
  box.classList.toggle("left", left > plot.bbox.width / devicePixelRatio / 2);
}
