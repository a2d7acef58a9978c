/** Grafana's ids of the units that the panels use. `locale` is a whole number, in full. */
export type Unit = "reqps" | "suffix:/s" | "locale" | "s" | "percentunit" | "bytes" | "none";

/** Good, warning and bad are green, orange and red. The others only tell lines apart. */
export type Tone = "good" | "warning" | "bad" | "plain" | "info" | "other";

export interface Query {
  readonly expression: string;
  /** Text, or labels as `{{cell}}`. Only plain text can have a tone, a style or a unit. */
  readonly name: string;
  readonly tone?: Tone;
}

export interface Series extends Query {
  /** A line by default. A panel's areas are stacked, and a limit is grey and dashed. */
  readonly style?: "area" | "limit";
}

export interface Tile extends Query {
  /** In place of the panel's. */
  readonly unit?: Unit;
  /** The tile takes its tone only from this value on, and is plain below it. */
  readonly toneFrom?: number;
}

interface PanelHead {
  /** Follows the variant's name, so it begins in lower case. Short, to fit three columns. */
  readonly title: string;
  /** One line. */
  readonly description: string;
  readonly unit: Unit;
}

export interface Chart extends PanelHead {
  readonly series: readonly Series[];
  /** The top of the axis. By default it fits all variants, so that they can be compared. */
  readonly max?: number;
  /** The bottom of a logarithmic axis. By default the axis is linear, from 0. */
  readonly logFrom?: number;
  /** Its series are percentiles of a time, on a logarithmic axis from 1 ms. */
  readonly isPercentiles?: boolean;
  readonly isTall?: boolean;
}

/** One number for each series. */
export interface Tiles extends PanelHead {
  readonly tiles: readonly Tile[];
  /** Fills each tile with a colour: bad, then warning, then good from these values. */
  readonly grades?: { readonly warningFrom: number; readonly goodFrom: number };
}

export type Panel = Chart | Tiles;

export interface Section {
  readonly title: string;
  readonly panels: readonly Panel[];
}

/** Each variant gets a column, which holds a copy of every panel. */
export interface DashboardLayout {
  /** Names the file, and after `stormbed-` the dashboard's uid. */
  readonly id: string;
  readonly title: string;
  readonly description: string;
  /** Only variants that export this metric get a column. */
  readonly needs: { readonly name: string };
  /** What a panel says when it has nothing to draw. */
  readonly whenEmpty?: string;
  /** A further drop-down list, of the values that this label has in this metric. */
  readonly filter?: { readonly label: string; readonly of: { readonly name: string } };
  readonly sections: readonly Section[];
}
