import { InputError } from "../../kernel/input-error.js";
import { holds, work } from "../outcome.js";
import type { Pool } from "../pool/pool.js";
import type { Variation, Variations } from "../variations.js";
import type { Dial } from "./dial.js";
import type { Probe, VariantCapacity } from "./result.js";
import { bracketOf, LimitSearch, type Prober, type SearchSpace } from "./search.js";

export function notSearched(outcome: "no-threshold" | "no-such-key"): VariantCapacity {
  return {
    outcome,
    limit: null,
    failsAt: null,
    alsoFailsAt: [],
    monotonic: true,
    refusal: null,
    unit: "",
    probes: [],
  };
}

interface Settings extends Pick<SearchSpace, "seek" | "precision"> {
  readonly variant: string;
  readonly dial: Dial;
  readonly seeds: readonly number[];
}

/** Answers a limit search's questions by running one variant. */
export class VariantSearch implements Prober {
  private readonly search: LimitSearch;
  private readonly loaded = new Map<number, Variation>();
  private readonly refusals = new Map<number, string>();
  private readonly probes: Probe[] = [];
  private finished = false;

  constructor(
    private readonly variations: Variations,
    private readonly settings: Settings,
    private readonly pool: Pool,
  ) {
    const { dial, seek, precision } = settings;
    this.search = new LimitSearch({ ...dial, seek, precision }, this);
  }

  async run(): Promise<void> {
    await this.search.run();
    this.finished = true;
  }

  async accepts(steps: number): Promise<boolean> {
    try {
      await this.load(steps);
      return true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.refusals.set(steps, error.message);
      return false;
    }
  }

  async holds(steps: number): Promise<boolean> {
    const { variant, dial, seeds } = this.settings;
    const variation = await this.load(steps);
    await this.variations.ensureUnchanged();
    const runs = await Promise.all(
      seeds.map(async (seed) => {
        const { thresholds, doubt } = await this.pool.run(work, variation.task(variant, seed));
        return { seed, thresholds, ...(doubt !== undefined && { doubt }) };
      }),
    );
    const ok = runs.every(holds);
    this.probes.push({ value: dial.text(steps), amount: dial.amount(steps), ok, runs });
    return ok;
  }

  measuredNothing(steps: number): boolean {
    const amount = this.settings.dial.amount(steps);
    const probe = this.probes.find((tried) => tried.amount === amount);
    const failed = probe?.runs.flatMap(({ thresholds }) => thresholds.filter(({ ok }) => !ok));
    return probe?.ok === false && (failed ?? []).every(({ value }) => value === null);
  }

  result(ifUnfinished: "interrupted" | "broken"): VariantCapacity {
    const { dial, seek } = this.settings;
    const { limit, beyond, gaps } = bracketOf(this.search.findings, seek);
    let outcome: VariantCapacity["outcome"] = "found";
    if (!this.finished) outcome = ifUnfinished;
    else if (limit === undefined) outcome = "none-holds";
    else if (beyond === undefined) outcome = "no-limit";
    const next = (limit ?? NaN) + (seek === "largest" ? 1 : -1);
    return {
      outcome,
      limit: limit === undefined ? null : dial.text(limit),
      failsAt: beyond === undefined ? null : dial.text(beyond),
      alsoFailsAt: gaps.map((steps) => dial.text(steps)),
      monotonic: gaps.length === 0,
      refusal: (outcome === "no-limit" ? this.refusals.get(next) : undefined) ?? null,
      unit: dial.unit,
      probes: this.probes.toSorted((a, b) => a.amount - b.amount),
    };
  }

  private async load(steps: number): Promise<Variation> {
    const variation =
      this.loaded.get(steps) ?? (await this.variations.at([this.settings.dial.text(steps)]));
    this.loaded.set(steps, variation);
    return variation;
  }
}
