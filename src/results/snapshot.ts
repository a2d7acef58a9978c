import type { Reading } from "../kernel/instruments.js";

/** A node's instruments at one moment, as plain JSON. */
export interface Snapshot {
  readonly node: string;
  /** Differs after each restart of the node, when its counters begin again from zero. */
  readonly boot: string;
  /** A multiple of the sample interval, except for a node's last snapshot. */
  readonly atMs: number;
  readonly readings: readonly Reading[];
}
