import uPlot from "uplot";
import type { FigureData, PanelData } from "./figure-data.js";
import { axisStyle, scaleStyle, seriesStyle } from "./plot-style.js";
import { type Range, xRange, yRange } from "./ranges.js";
import { showReadout } from "./readout.js";
import { drawMarks, drawSpread } from "./underlay.js";

const NO_PANEL: PanelData = { x: [], curves: [], marks: [] };
const DRAG_PX_MIN = 6;

/** The part of the x axis that the reader chose, shared by the figures with that axis label. */
export interface Zooms {
  get(axisLabel: string): Range | undefined;
  set(axisLabel: string, range: Range | undefined): void;
}

export function readFigureData(element: Element): FigureData {
  return JSON.parse(element.querySelector("script")?.textContent ?? "") as FigureData;
}

function aligned({ x, curves }: PanelData): uPlot.AlignedData {
  if (curves.length === 0) return [[]];
  return uPlot.join(curves.map((curve) => [[...(curve.x ?? x)], [...curve.y]]));
}

function sizeOf(box: Element): { width: number; height: number } {
  return { width: box.clientWidth, height: box.clientHeight };
}

/** Draws one `<figure>`: a plot in each panel, all on the same scales, under one legend. */
export class Figure {
  private data: FigureData;
  private readonly plots: uPlot[];
  private readonly hiddenPens = new Set<number>();
  private readonly resizing = new ResizeObserver(() => this.fit());
  private ranges: { x: Range; y: Range };

  constructor(
    readonly element: Element,
    private readonly zooms: Zooms,
  ) {
    this.data = readFigureData(element);
    this.ranges = this.measure();
    this.plots = Array.from(element.querySelectorAll<HTMLElement>(".plot"), (box, at) =>
      this.createPlot(box, at),
    );
    element.querySelectorAll(".legend button").forEach((button, pen) => {
      button.addEventListener("click", () => this.toggle(pen, button));
    });
    this.resizing.observe(element);
  }

  /** `data` must have the pens, panels and curves that the figure was made with. */
  redraw(data = this.data): void {
    this.data = data;
    this.ranges = this.measure();
    this.plots.forEach((plot, at) => plot.setData(aligned(this.panel(at))));
  }

  destroy(): void {
    this.resizing.disconnect();
    for (const plot of this.plots) plot.destroy();
  }

  private panel(at: number): PanelData {
    return this.data.panels[at] ?? NO_PANEL;
  }

  private measure(): { x: Range; y: Range } {
    const x = this.zooms.get(this.data.x.label) ?? xRange(this.data);
    return { x, y: yRange(this.data, this.hiddenPens, x) };
  }

  private fit(): void {
    for (const plot of this.plots) {
      const size = sizeOf(plot.root.parentElement ?? plot.root);
      if (size.width > 0 && size.width !== plot.width) plot.setSize(size);
    }
  }

  private toggle(pen: number, button: Element): void {
    const show = this.hiddenPens.delete(pen);
    if (!show) this.hiddenPens.add(pen);
    button.setAttribute("aria-pressed", String(show));
    this.plots.forEach((plot, at) => {
      this.panel(at).curves.forEach((curve, index) => {
        if (curve.pen === pen) plot.setSeries(index + 1, { show });
      });
    });
    this.redraw();
  }

  private zoomToSelection(plot: uPlot): void {
    const { left, width } = plot.select;
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    if (width < DRAG_PX_MIN) return;
    this.zooms.set(this.data.x.label, [plot.posToVal(left, "x"), plot.posToVal(left + width, "x")]);
  }

  private drawUnderlay(plot: uPlot, { x, curves, marks }: PanelData): void {
    drawMarks(plot, marks);
    for (const curve of curves) {
      const pen = this.data.pens[curve.pen];
      if (pen === undefined || curve.low === undefined || this.hiddenPens.has(curve.pen)) continue;
      drawSpread(plot, curve, curve.x ?? x, pen);
    }
  }

  private createPlot(box: HTMLElement, at: number): uPlot {
    const { x, y, pens } = this.data;
    const readout = Object.assign(document.createElement("div"), { className: "readout" });
    const options: uPlot.Options = {
      ...sizeOf(box),
      padding: [16, 14, 0, 0],
      legend: { show: false },
      scales: { x: scaleStyle(x, () => this.ranges.x), y: scaleStyle(y, () => this.ranges.y) },
      axes: [axisStyle(x, "x"), axisStyle(y, "y")],
      series: [
        {},
        ...this.panel(at)
          .curves.flatMap(({ pen }) => pens[pen] ?? [])
          .map(seriesStyle),
      ],
      cursor: {
        y: false,
        points: { size: 6 },
        drag: { setScale: false },
        sync: { key: x.label, filters: { pub: (type) => /^mouse(move|leave)$/.test(type) } },
      },
      hooks: {
        drawAxes: [(plot) => this.drawUnderlay(plot, this.panel(at))],
        setCursor: [(plot) => showReadout(readout, plot, this.data, this.panel(at))],
        setSelect: [(plot) => this.zoomToSelection(plot)],
      },
    };
    const plot = new uPlot(options, aligned(this.panel(at)), box);
    plot.over.append(readout);
    plot.over.addEventListener("dblclick", () => this.zooms.set(x.label, undefined));
    return plot;
  }
}
