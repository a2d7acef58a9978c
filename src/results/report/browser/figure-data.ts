import type { Axis, Mark, Values } from "../page.js";

/** One entry of a legend. */
export interface Pen {
  readonly label: string;
  readonly colour: string;
  /** 0 for points alone. */
  readonly width: number;
  readonly dash: readonly number[];
  readonly marker: "none" | "filled" | "open";
}

export interface Curve {
  /** An index into `FigureData.pens`. */
  readonly pen: number;
  /** In place of the panel's. Both are in ascending order. */
  readonly x?: readonly number[];
  readonly y: Values;
  readonly low?: Values;
  readonly high?: Values;
}

export interface PanelData {
  readonly title?: string;
  readonly x: readonly number[];
  readonly curves: readonly Curve[];
  readonly marks: readonly Mark[];
}

/** A chart as the page hands it to its script. */
export interface FigureData {
  readonly x: Axis;
  readonly y: Axis;
  readonly pens: readonly Pen[];
  readonly panels: readonly PanelData[];
}
