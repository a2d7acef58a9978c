import type { Markup } from "./html/markup.js";

/** What a report says. Every string in it is text, never markup. */
export interface Page {
  readonly title: string;
  /** Short facts under the title: runtime, seeds, duration. */
  readonly facts?: readonly string[];
  readonly verdict?: Verdict;
  /** A chart with nothing but zeros is left out, and so is a section with nothing in it. */
  readonly sections: readonly Section[];
}

export type Tone = "good" | "bad" | "warning" | "neutral";

export interface Verdict {
  readonly tone: Tone;
  readonly text: string;
  readonly details?: readonly string[];
}

export interface Section {
  readonly title: string;
  readonly text?: string;
  readonly tables?: readonly Table[];
  readonly charts?: readonly Chart[];
  readonly diagrams?: readonly Diagram[];
}

/** A number is rounded for reading; null is shown as a dash. */
export type Cell =
  | string
  | number
  | null
  | {
      readonly value: string | number | null;
      /** The half-width of a confidence interval. */
      readonly plusMinus?: number | null;
      readonly tone?: Tone;
      /** Small print under the value. */
      readonly note?: string;
    };

export interface Table {
  readonly title?: string;
  readonly columns: readonly string[];
  /** The first cell of a row names it. A row of one cell is a subheading. */
  readonly rows: readonly (readonly Cell[])[];
  readonly note?: string;
}

export interface Axis {
  /** With its unit, as in "Latency (ms)". */
  readonly label: string;
  readonly log?: boolean;
  /** A linear y axis includes zero unless it is tight. */
  readonly tight?: boolean;
  /** The axis reaches at least this far, as 100 does for a percentage. */
  readonly max?: number;
  /** Makes the values 0, 1, 2... stand for these names. */
  readonly categories?: readonly string[];
}

export type Values = readonly (number | null)[];

export interface Series {
  readonly label: string;
  /** In place of the panel's. */
  readonly x?: readonly number[];
  /** Null leaves a gap. */
  readonly y: Values;
  /** A confidence interval or a tolerance band around `y`. */
  readonly low?: Values;
  readonly high?: Values;
  /** `line` by default. `marked` is a line with points; `limit` is a dashed black line. */
  readonly style?: "line" | "marked" | "points" | "dashed" | "limit";
  /** Series with the same key get the same colour, as ours and a paper's do. The label by default. */
  readonly colourKey?: string;
}

/** Something that happened at `from` on the x axis, and lasted until `to`. */
export interface Mark {
  readonly label: string;
  readonly from: number;
  readonly to: number;
}

export interface Panel {
  readonly title?: string;
  readonly x?: readonly number[];
  readonly series: readonly Series[];
  readonly marks?: readonly Mark[];
}

/** Panels side by side on the same scales. Charts with the same x label share a cursor. */
export interface Chart {
  readonly title: string;
  readonly note?: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly panels: readonly Panel[];
}

export interface Diagram {
  readonly title?: string;
  readonly note?: string;
  /** An `<svg>` element. */
  readonly drawing: Markup;
}
