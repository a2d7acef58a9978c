/** `refused` is a value that the scenario does not accept. */
export type Finding = "holds" | "fails" | "refused";

export interface SearchSpace {
  /** Whole numbers of the smallest step, with `min <= start <= max`. */
  readonly min: number;
  readonly start: number;
  readonly max: number;
  readonly seek: "largest" | "smallest";
  /** The search ends once the nearest failure is within this share of the limit. */
  readonly precision: number;
}

export interface Prober {
  /** Cheap: runs nothing. */
  accepts(value: number): Promise<boolean>;
  holds(value: number): Promise<boolean>;
  /** Whether a value that was tried failed only because there was nothing to measure. */
  measuredNothing?(value: number): boolean;
}

export const PROBES_MAX = 80;
/** Bisection alone would never notice results that are not monotonic, so these are tried too. */
const CHECK_FACTORS = [1.05, 1.25, 2];
/** Where to look on the unexpected side, when nothing holds on the expected one. */
const LAST_RESORT_FACTORS = [2, 4, 16];

/** The roundest whole number near the middle of two that are at least 2 apart. */
function roundMiddle(a: number, b: number): number {
  const step = 10 ** Math.max(0, Math.floor(Math.log10(Math.abs(a - b) / 4)));
  return Math.round((a + b) / 2 / step) * step;
}

/** Three significant digits at most. */
function roundOff(value: number): number {
  return Math.round(Number(value.toPrecision(3)));
}

export interface Bracket {
  /** The furthest value that holds. */
  readonly limit?: number;
  /** The nearest value beyond it that fails. */
  readonly beyond?: number;
  /** Values short of the limit that fail: there are none where results are monotonic. */
  readonly gaps: readonly number[];
}

export function bracketOf(
  findings: ReadonlyMap<number, Finding>,
  seek: SearchSpace["seek"],
): Bracket {
  const values = [...findings.keys()].sort((a, b) => (seek === "largest" ? a - b : b - a));
  const at = values.findLastIndex((value) => findings.get(value) === "holds");
  const fails = (value: number): boolean => findings.get(value) === "fails";
  if (at < 0) return { gaps: [] };
  return {
    limit: values[at],
    beyond: values.slice(at).find(fails),
    gaps: values.slice(0, at).filter(fails),
  };
}

/**
 * Doubles or halves until it has a value that holds and one that fails, bisects between them, and
 * then checks on both sides. What it tries depends only on the findings, never on their timing.
 */
export class LimitSearch {
  readonly findings = new Map<number, Finding>();

  constructor(
    private readonly space: SearchSpace,
    private readonly prober: Prober,
  ) {}

  private get bracket(): Bracket {
    return bracketOf(this.findings, this.space.seek);
  }

  async run(): Promise<void> {
    await this.findFoothold();
    let checked: number | undefined;
    while (this.bracket.limit !== checked) {
      await this.climb();
      await this.bisect();
      checked = this.bracket.limit;
      await this.check();
    }
  }

  private async findFoothold(): Promise<void> {
    const { start } = this.space;
    let value: number | undefined = start;
    while (value !== undefined && (await this.probe(value)) === "fails") {
      value = await this.stepFrom(value, 1 / 2);
    }
    // A range may start with so little load that no request falls due.
    value = start;
    while (this.bracket.limit === undefined && this.prober.measuredNothing?.(value)) {
      value = await this.stepFrom(value, 2);
      if (value === undefined || (await this.probe(value)) === undefined) break;
    }
    for (const factor of LAST_RESORT_FACTORS) {
      if (this.bracket.limit === undefined) await this.probe(this.scale(start, factor));
    }
  }

  private async climb(): Promise<void> {
    for (;;) {
      const { limit, beyond } = this.bracket;
      if (limit === undefined || beyond !== undefined) return;
      const next = await this.stepFrom(limit, 2);
      if (next === undefined || (await this.probe(next)) !== "holds") return;
    }
  }

  private async bisect(): Promise<void> {
    for (;;) {
      const { limit, beyond } = this.bracket;
      if (limit === undefined || beyond === undefined) return;
      if (Math.abs(beyond - limit) <= Math.max(1, this.space.precision * limit)) return;
      const finding = await this.probe(roundMiddle(limit, beyond));
      if (finding === undefined || finding === "refused") return;
    }
  }

  private async check(): Promise<void> {
    const { limit, beyond } = this.bracket;
    if (limit === undefined) return;
    // With no failure ahead, the values short of the start are the ones not yet seen.
    const inner = beyond === undefined ? this.space.start : limit;
    const values = CHECK_FACTORS.flatMap((factor) => [
      this.scale(inner, 1 / factor),
      ...(beyond === undefined ? [] : [this.scale(beyond, factor)]),
    ]);
    const room = PROBES_MAX - this.findings.size;
    await Promise.all([...new Set(values)].slice(0, room).map((value) => this.probe(value)));
  }

  /** A factor above 1 moves in the direction sought. The result stays within the space. */
  private scale(value: number, factor: number): number {
    const { min, max, seek } = this.space;
    const by = seek === "largest" ? factor : 1 / factor;
    const moved =
      by > 1
        ? Math.max(value + 1, roundOff(value * by))
        : Math.min(value - 1, roundOff(value * by));
    return Math.min(max, Math.max(min, moved));
  }

  /** One step on, or as far towards it as the scenario accepts; nothing at the very end. */
  private async stepFrom(value: number, factor: number): Promise<number | undefined> {
    const target = this.scale(value, factor);
    if (target === value) return undefined;
    if (await this.prober.accepts(target)) return target;
    let [accepted, refused] = [value, target];
    while (Math.abs(refused - accepted) > 1) {
      const middle = roundMiddle(accepted, refused);
      if (await this.prober.accepts(middle)) accepted = middle;
      else refused = middle;
    }
    if (accepted !== value) return accepted;
    this.findings.set(refused, "refused");
    return undefined;
  }

  /** Gives nothing once the probes are used up. */
  private async probe(value: number): Promise<Finding | undefined> {
    const known = this.findings.get(value);
    if (known !== undefined || this.findings.size >= PROBES_MAX) return known;
    let finding: Finding = "refused";
    if (await this.prober.accepts(value)) {
      finding = (await this.prober.holds(value)) ? "holds" : "fails";
    }
    this.findings.set(value, finding);
    return finding;
  }
}
