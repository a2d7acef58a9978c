import type { Band } from "./band.js";
import type { Curve, CurveReference, Experiment, Seeds } from "./experiment.js";
import type { Quantity, QuantityAt } from "./quantity.js";

/** One figure of a paper beside ours. */
export interface Row {
  /** The heading that it stands under, shared with its neighbours. */
  readonly section?: string;
  /** Says what is measured, with its unit. */
  readonly label: string;
  /** A number, or words such as "near 40". Left out where the paper gives none. */
  readonly published?: number | string;
  /** The published figure could not be checked against its source. */
  readonly unverified?: boolean;
  readonly ours: Quantity;
  /** Without one, the row is only shown. */
  readonly band?: Band;
  /** The parameters that were chosen to match the paper, where the row rests on any. */
  readonly fitted?: string;
  /** The row is shown with its reason and never fails. It passes if it is in its band after all. */
  readonly known?: {
    readonly as: "not-reproduced" | "model-difference";
    readonly reason: string;
  };
  /** Changes no verdict. For example, that the band is centred away from the published figure. */
  readonly note?: string;
}

/** Ours are drawn as the mean over seeds, with its confidence interval. */
export type Line = { readonly label: string } & (
  | { readonly curve: CurveReference }
  | { readonly points: readonly QuantityAt[] }
  | { readonly published: Curve }
);

export interface Figure {
  readonly title: string;
  /** Labels carry their units. */
  readonly x: { readonly label: string; readonly log?: boolean };
  readonly y: { readonly label: string; readonly log?: boolean };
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
