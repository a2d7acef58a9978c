import type { Curve, CurveReference, Experiment, Seeds } from "./experiment.js";
import type { QuantityAt } from "./quantity.js";
import type { Row } from "./row.js";

/** Ours are drawn as the mean over seeds, with its confidence interval. */
export type Line = { readonly label: string } & (
  | { readonly curve: CurveReference }
  | { readonly points: readonly QuantityAt[] }
  | { readonly published: Curve }
);

export interface Figure {
  readonly title: string;
  readonly note?: string;
  /** Labels carry their units. */
  readonly x: { readonly label: string; readonly log?: boolean };
  /** It includes zero unless it is `tight`. */
  readonly y: { readonly label: string; readonly log?: boolean; readonly tight?: boolean };
  readonly lines: readonly Line[];
}

export interface Suite {
  readonly seeds: Seeds;
  readonly experiments: readonly Experiment[];
  readonly rows: readonly Row[];
  readonly figures?: readonly Figure[];
}

/** What `src/papers/NAME/paper.ts` exports as `paper`. Loading it must be cheap: workers do too. */
export interface Paper {
  /** Authors and title. */
  readonly citation: string;
  readonly standard: Suite;
  /** What `--full` runs instead, where the paper's own scale takes too long for every day. */
  readonly full?: Suite;
}
