import type { Band } from "./band.js";
import type { Quantity } from "./quantity.js";

/** A number, a number that the paper gives roughly, or a claim in words. */
export type Published = number | { readonly about: number } | string;

interface Measured {
  /** The heading that it stands under, shared with its neighbours. */
  readonly section?: string;
  /** Says what is measured, with its unit. */
  readonly label: string;
  readonly ours: Quantity;
  /** What this row alone has chosen to match the paper. It inherits what its experiments have. */
  readonly fitted?: string;
  /** Changes no verdict. */
  readonly note?: string;
}

/** The paper says nothing of it. */
interface OurOwn {
  readonly published?: undefined;
  /** A regression band. Without one, the row is only shown. */
  readonly band?: Band;
  readonly differsBecause?: undefined;
}

interface Compared {
  readonly published: Published;
  /** It must contain the published number, or mean that the claim holds. */
  readonly band: Band;
  /** Why ours differs from the paper. The band is then a regression band round our own value. */
  readonly differsBecause?: string;
}

export type Expectation = OurOwn | Compared;

/** One figure of ours, and what it is judged against. */
export type Row = Measured & Expectation;

/** For a row that does not give what the paper published. `band` lies round our own value. */
export function differs(published: Published, band: Band, reason: string): Compared {
  return { published, band, differsBecause: reason };
}

export function numberOf(published: Published | undefined): number | undefined {
  if (typeof published === "object") return published.about;
  return typeof published === "number" ? published : undefined;
}

export function inSection(section: string, rows: readonly Row[]): Row[] {
  return rows.map((row) => ({ ...row, section }));
}
