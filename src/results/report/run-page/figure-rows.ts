import { formatCount } from "../../format.js";
import type { Cell } from "../page.js";

export type Row = readonly Cell[];

export interface Figure<Part> {
  readonly label: string;
  readonly read: (part: Part) => number | null;
  readonly format?: (value: number) => string;
  /** The row is left out when it is zero in every column. */
  readonly optional?: boolean;
  /** The row is left out unless this holds in some column. */
  readonly onlyIf?: (part: Part) => boolean;
}

/** A heading, and under it a row for each figure with a cell for each part. */
export function block<Part>(
  heading: string,
  parts: readonly (Part | undefined)[],
  figures: readonly Figure<Part>[],
): Row[] {
  const rows = figures.flatMap(({ label, read, format = formatCount, optional, onlyIf }) => {
    if (onlyIf && !parts.some((part) => part !== undefined && onlyIf(part))) return [];
    // NaN is a figure that was not measured, or that an older run folder lacks.
    const values = parts
      .map((part) => (part === undefined ? null : read(part)))
      .map((value) => (Number.isNaN(value) ? null : value));
    if (optional && values.every((value) => value === null || value === 0)) return [];
    return [[label, ...values.map((value) => (value === null ? null : format(value)))]];
  });
  return rows.length === 0 || !parts.some(Boolean) ? [] : [[heading], ...rows];
}
