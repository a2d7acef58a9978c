import { Figure, readFigureData, type Zooms } from "./figure.js";
import type { Range } from "./ranges.js";

/** All that cannot change without making the figure anew. */
function signatureOf(element: Element): string {
  const { x, y, pens, panels } = readFigureData(element);
  const curves = panels.map((panel) => [panel.title, panel.curves.map(({ pen }) => pen)]);
  const caption = element.querySelector("figcaption")?.textContent;
  return JSON.stringify([caption, x.label, y, pens, curves]);
}

/** The figures of the page, and the zoom that they share. */
export class Figures implements Zooms {
  private drawn: { readonly signature: string; readonly figure: Figure }[] = [];
  private readonly zooms = new Map<string, Range | undefined>();

  get(axisLabel: string): Range | undefined {
    return this.zooms.get(axisLabel);
  }

  set(axisLabel: string, range: Range | undefined): void {
    this.zooms.set(axisLabel, range);
    for (const { figure } of this.drawn) figure.redraw();
  }

  /** Draws every chart in the document. One that was there before keeps its plots and state. */
  draw(): void {
    const earlier = this.drawn;
    this.drawn = Array.from(document.querySelectorAll("figure.chart"), (element) => {
      const signature = signatureOf(element);
      const at = earlier.findIndex((entry) => entry.signature === signature);
      const [kept] = at < 0 ? [] : earlier.splice(at, 1);
      if (kept === undefined) return { signature, figure: new Figure(element, this) };
      kept.figure.redraw(readFigureData(element));
      element.replaceWith(kept.figure.element);
      return kept;
    });
    for (const { figure } of earlier) figure.destroy();
  }
}
