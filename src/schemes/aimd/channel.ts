// The paper's model of one cell's random access. Equation numbers are the paper's.
import type { RadioSettings } from "../api.js";
import type { CommonOptions } from "./options.js";

const BISECTIONS = 24;

type ClassOne = CommonOptions["classOne"];
export type ChannelSettings = Pick<RadioSettings, "preambles" | "collision" | "grantsPerSlot">;

/** Eq. 5: the barring factor p1 that gives Class I its most successes. */
export function classOneFactor({ devices, activity, factor }: ClassOne, preambles: number): number {
  if (factor !== undefined) return factor;
  if (preambles >= activity * devices) return 1;
  return (preambles * activity) / (activity * (devices + preambles) - preambles);
}

/** The greatest x up to `high` for which `holds`, which must hold up to some point and not after. */
function greatest(high: number, holds: (x: number) => boolean): number {
  if (holds(high)) return high;
  let low = 0;
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (holds(middle)) low = middle;
    else high = middle;
  }
  return low;
}

export class Channel {
  readonly classOneFactor: number;
  /** Eq. 3 and 4: n1, the Class I devices that send in a slot. */
  readonly classOneContenders: number;
  /** Eq. 9: the most Class II devices that may send in a slot with Class I still on target. */
  readonly contendersMax: number;
  /** Eq. 13. */
  readonly successesMax: number;

  constructor(
    private readonly radio: ChannelSettings,
    classOne: ClassOne,
    estimateScale = 1,
  ) {
    const { devices, activity, target } = classOne;
    const factor = classOneFactor(classOne, radio.preambles);
    const sending = (factor * activity) / (activity + factor * (1 - activity)) || 0;
    this.classOneFactor = factor;
    this.classOneContenders = estimateScale * devices * sending;
    this.contendersMax = greatest(radio.preambles, (x) => factor * this.chance(x) >= target);
    this.successesMax = this.successes(this.contendersMax);
  }

  /** Eq. 12. */
  successes(contenders: number): number {
    return contenders * this.chance(contenders);
  }

  /** Eq. 24, the smaller root. */
  contendersFor(successes: number): number {
    if (successes < 1e-3) return Math.min(successes, this.contendersMax);
    return greatest(this.contendersMax, (x) => this.successes(x) <= successes);
  }

  /** That a preamble gets a grant. The paper has only all-fail, with no limit on grants. */
  private chance(classTwoContenders: number): number {
    const { preambles, collision, grantsPerSlot } = this.radio;
    const all = Math.max(1, classTwoContenders + this.classOneContenders);
    const missed = 1 - 1 / preambles;
    const heard =
      collision === "all-fail" ? missed ** (all - 1) : (preambles * (1 - missed ** all)) / all;
    return Math.min(heard, grantsPerSlot / all);
  }
}
