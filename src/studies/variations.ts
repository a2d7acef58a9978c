import { basename } from "node:path";
import { parse } from "yaml";
import { InputError } from "../kernel/input-error.js";
import { contentsOf, digestOf, type ScenarioContents } from "../scenario/digest.js";
import { loadScenario } from "../scenario/load.js";
import type { VariantPlan } from "../scenario/plan.js";
import type { Scenario } from "../scenario/scenario.js";
import { splitPath } from "../scenario/source/overrides.js";
import { choosePlans } from "../run/choose-plans.js";
import { RunError } from "../runtime/runtime.js";
import type { Task } from "./pool/pool.js";
import { costOf } from "../run/cost.js";
import type { RunInput } from "./study-run.js";
import { hasExternalMme } from "../nodes/settings.js";

/** Variants with an external MME run live, one at a time. All others are virtual. */
export type StudyRuntime = "virtual" | "live" | "live and virtual";

export interface StudyOptions {
  /** Each is `PATH=VALUE`. What is varied wins over these. */
  readonly set?: readonly string[];
  /** All by default. */
  readonly variant?: readonly string[];
  readonly out?: string;
  readonly restartMme?: string;
  onFolder?(folder: string, runtime: StudyRuntime): void;
  readonly onNotice?: (text: string) => void;
}

/** The scenario with one value for each varied path. Its plans are not kept: they can be large. */
export interface Variation extends ScenarioContents {
  readonly yaml: string;
  task(variant: string, seed: number): Task<RunInput>;
}

function checkPaths(paths: readonly string[]): void {
  const earlier: { path: string; steps: string[] }[] = [];
  for (const path of paths) {
    const steps = splitPath(path);
    const [first = ""] = steps ?? [];
    if (steps === undefined) {
      throw new InputError(`--vary "${path}": expected a path such as devices.meters.count`);
    }
    if (first === "seed") throw new InputError("--vary seed: use --seeds N, for seeds 1 to N");
    if (first === "variants" && steps.length <= 2) {
      throw new InputError(`--vary ${path}: every variant is run; choose some with --variant`);
    }
    const hidden = earlier.find((other) => steps.every((step, at) => other.steps[at] === step));
    if (hidden !== undefined) {
      throw new InputError(
        `--vary ${path} would overwrite --vary ${hidden.path}: list a key's values in one --vary, and a map before its keys`,
      );
    }
    earlier.push({ path, steps });
  }
}

function childOf(parent: unknown, key: string): unknown {
  if (typeof parent !== "object" || parent === null) return undefined;
  // The key of a user's scheme is a path, which resolved YAML has in full.
  const same = (own: string): boolean =>
    key.includes("/") ? basename(own) === basename(key) : own === key;
  return Object.entries(parent).find(([own]) => same(own))?.[1];
}

/** What a variant of a resolved scenario has at `path`; nothing where it leaves a default. */
export function settingAt(yaml: string, variant: string, path: string): unknown {
  const document = parse(yaml) as object;
  const own = childOf(childOf(document, "variants"), variant) as object | undefined;
  const inVariant = `variants.${variant}.`;
  const steps = splitPath(path.startsWith(inVariant) ? path.slice(inVariant.length) : path) ?? [];
  return steps.reduce(childOf, { ...document, ...own, variants: undefined });
}

/** A scenario, and the paths in it that a study varies. */
export class Variations {
  private readonly warned = new Set<string>();
  /** The chosen variants, with nothing varied. */
  readonly plans: readonly VariantPlan[];

  private constructor(
    private readonly source: string,
    private readonly paths: readonly string[],
    private readonly options: StudyOptions,
    readonly base: Scenario,
    private readonly digest: string,
  ) {
    this.plans = this.chosenOf(base);
  }

  static async open(
    source: string,
    paths: readonly string[],
    options: StudyOptions,
  ): Promise<Variations> {
    checkPaths(paths);
    const base = await loadScenario(source, { set: options.set });
    return new Variations(source, paths, options, base, await digestOf([contentsOf(base)]));
  }

  get runtime(): StudyRuntime {
    const live = this.plans.filter(({ network }) => hasExternalMme(network)).length;
    if (live === 0) return "virtual";
    return live === this.plans.length ? "live" : "live and virtual";
  }

  /** Throws an `InputError` if the scenario does not take these values. */
  async at(values: readonly string[]): Promise<Variation> {
    const settings = this.paths.map((path, at) => `${path}=${values[at] ?? ""}`);
    const scenario = await this.load(settings);
    const costs = new Map<string, number>();
    const live = new Set<string>();
    for (const plan of this.chosenOf(scenario)) {
      if (plan.durationMs === Infinity) {
        throw new InputError(
          `${this.source}: a run of unlimited duration has no result; add --set duration=60s or the like`,
        );
      }
      costs.set(plan.variant, costOf(plan));
      if (hasExternalMme(plan.network)) live.add(plan.variant);
    }
    const yaml = scenario.toYaml();
    return {
      yaml,
      ...contentsOf(scenario),
      task: (variant, seed) => ({
        label: `${variant} at ${settings.join(", ")}, seed ${seed}`,
        cost: costs.get(variant) ?? 0,
        input: { yaml, variant, seed, restartMme: this.options.restartMme },
        ...(live.has(variant) && { isLive: true }),
      }),
    };
  }

  /** For a study that loads values as it goes, which would otherwise mix two scenarios. */
  async ensureUnchanged(): Promise<void> {
    const now = await loadScenario(this.source, { set: this.options.set });
    if ((await digestOf([contentsOf(now)])) !== this.digest) {
      throw new RunError(`${this.source} was changed while it was being studied; start again`);
    }
  }

  private chosenOf(scenario: Scenario): readonly VariantPlan[] {
    const { variant: variants, restartMme } = this.options;
    const plans = choosePlans(scenario, { variants, restartMme });
    const virtual = plans.flatMap(({ variant, network }) =>
      hasExternalMme(network) ? [] : variant,
    );
    if (virtual.length > 0) choosePlans(scenario, { variants: virtual, virtual: true });
    return plans;
  }

  private async load(settings: readonly string[]): Promise<Scenario> {
    const asVaried = (message: string): string =>
      settings.reduce(
        (text, one) => text.replaceAll(`--set ${one}`, () => `--vary ${one}`),
        message,
      );
    try {
      const set = [...(this.options.set ?? []), ...settings];
      const scenario = await loadScenario(this.source, { set });
      this.warn(scenario.warnings.map(asVaried));
      return scenario;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const message = asVaried(error.message);
      const isPlaced = settings.every((one) => message.includes(one));
      throw new InputError(isPlaced ? message : `at ${settings.join(", ")}: ${message}`);
    }
  }

  /** Warnings that differ only in their numbers are given once, not at each point. */
  private warn(warnings: readonly string[]): void {
    for (const warning of warnings) {
      const kind = warning.replace(/[\d,.]+/g, "");
      if (!this.warned.has(kind)) this.options.onNotice?.(`warning: ${warning}`);
      this.warned.add(kind);
    }
  }
}
