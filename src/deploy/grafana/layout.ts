/** Grafana's ids of the units that the panels use. */
export type Unit = "reqps" | "cps" | "short" | "s" | "percentunit" | "bytes" | "none";

export interface Query {
  readonly expression: string;
  /** What follows the variant's name in the legend: text, or labels as `{{cell}}`. */
  readonly legend?: string;
  /** A limit to read the other lines against. */
  readonly dashed?: boolean;
}

export interface Panel {
  readonly title: string;
  /** One line. */
  readonly description: string;
  readonly unit: Unit;
  readonly queries: readonly Query[];
  /** One number for each series, in place of a chart. */
  readonly stat?: boolean;
  /** Each series has a colour of its own, where by default it has its variant's. */
  readonly colourBySeries?: boolean;
  /** The top of the axis. */
  readonly max?: number;
  /** A copy of the panel for each value of this variable. It needs a line to itself. */
  readonly repeat?: string;
}

export interface Section {
  readonly title: string;
  /** The panels of a line share its width. */
  readonly lines: readonly (readonly Panel[])[];
}

/** A drop-down list of a label's values, named after the label, with all chosen at first. */
export interface Variable {
  readonly label: string;
  /** The series in which to look for the values. */
  readonly from: string;
}

export interface DashboardLayout {
  /** Names the file, and after `stormbed-` the dashboard's uid. */
  readonly id: string;
  readonly title: string;
  readonly description: string;
  readonly variables: readonly Variable[];
  readonly sections: readonly Section[];
}
