import {
  margin,
  onMean,
  type Band,
  type Published,
  type Quantity,
  type Row,
} from "../contract/index.js";

/** The least and the most that the mean may be, and the spread between seeds. */
export type Limits = readonly [min: number | undefined, max: number, seedSd: number];

export function bandOf([min, max, seedSd]: Limits): Band {
  return onMean(min === undefined ? { max } : { min, max }, seedSd);
}

/** Without `published`, the limits are a regression band. */
export function row(label: string, ours: Quantity, limits: Limits, published?: Published): Row {
  const banded = { label, ours, band: bandOf(limits) };
  return published === undefined ? banded : { ...banded, published };
}

/** The paper says that one figure is above others. `seedSd` is that of the difference. */
export function above(
  label: string,
  higher: Quantity,
  lower: Quantity | Quantity[],
  seedSd: number,
): Row {
  const ours = margin([higher], [lower].flat());
  return { label, ours, published: "above 0", band: onMean({ above: 0 }, seedSd) };
}
