import { InputError } from "../../kernel/input-error.js";
import { writeScenario } from "../../results/run-folder.js";
import type { VariantPlan } from "../../scenario/plan.js";
import { VERSION } from "../../runtime/version.js";
import { createStudyFolder, toJson, writeStudy } from "../files.js";
import { untilInterrupted, type Pool } from "../pool/pool.js";
import { firstSeeds } from "../statistics.js";
import { settingAt, Variations, type StudyOptions } from "../variations.js";
import { dialAround, dialOver } from "./dial.js";
import { capacityPage } from "./page.js";
import type { Capacity } from "./result.js";
import { notSearched, VariantSearch } from "./variant-search.js";

export interface CapacityOptions extends StudyOptions {
  /** `PATH` or `PATH=LOW..HIGH`. */
  readonly vary: string;
  /** Without it, the scenario's own seed alone. */
  readonly seeds?: number;
  readonly smallest?: boolean;
  /** A share of the limit. Live runs vary more, so by default their search is coarser. */
  readonly precision?: number;
}

function probeRows({ path, variants }: Capacity) {
  const rows = Object.entries(variants).flatMap(([variant, { probes }]) =>
    probes.flatMap(({ value, runs }) =>
      runs.flatMap(({ seed, thresholds }) =>
        thresholds.map((judged) => [variant, value, seed, judged.rule, judged.value, judged.ok]),
      ),
    ),
  );
  return [["variant", path, "seed", "rule", "value", "ok"], ...rows];
}

/** Searches each variant that has thresholds, side by side, and writes what it found, even if a probe breaks. */
export async function findCapacity(
  source: string,
  options: CapacityOptions,
  pool: Pool,
): Promise<{ result: Capacity; folder: string }> {
  const [, path = "", range] = /^\s*([^=]*?)\s*(?:=(.*))?$/s.exec(options.vary) ?? [];
  const seek = options.smallest ? "smallest" : "largest";
  const variations = await Variations.open(source, [path], options);
  const { base, plans, runtime } = variations;
  const precision = options.precision ?? (runtime === "virtual" ? 0.01 : 0.05);
  const seeds = options.seeds === undefined ? [base.seed] : firstSeeds(options.seeds);

  const judged = plans.filter(({ thresholds }) => thresholds.length > 0);
  if (judged.length === 0) {
    const where = options.variant ? ` in ${options.variant.join(" or ")}` : "";
    const group = plans[0]?.network.groups[0]?.name ?? "phones";
    throw new InputError(
      `${source} has no threshold${where}, so there is no limit to search for. Add one, for example with --set 'thresholds=[groups.${group}.successRate > 0.99]'`,
    );
  }
  const currentOf = ({ variant }: VariantPlan): unknown => settingAt(base.toYaml(), variant, path);
  const anyCurrent = plans.map(currentOf).find((value) => value !== undefined);
  const searches = new Map<string, VariantSearch>();
  for (const plan of judged) {
    const { variant } = plan;
    const dial =
      range === undefined
        ? dialAround(path, currentOf(plan) ?? anyCurrent)
        : dialOver(path, range, seek);
    const { yaml } = await variations.at([dial.text(dial.start)]);
    if (settingAt(yaml, variant, path) === undefined) continue;
    const settings = { variant, dial, seek, precision, seeds } as const;
    searches.set(variant, new VariantSearch(variations, settings, pool));
  }
  if (searches.size === 0) {
    throw new InputError(`--vary ${path}: no variant has both this key and a threshold`);
  }

  const folder = await createStudyFolder(`${base.name}-capacity`, options.out);
  await writeScenario(folder, base);
  options.onFolder?.(folder, runtime);
  const failure = await untilInterrupted([...searches.values()].map((search) => search.run())).then(
    () => undefined,
    (error: unknown) => (error instanceof Error ? error : new Error(String(error))),
  );

  const variants = plans.map(
    ({ variant, thresholds }) =>
      [
        variant,
        searches.get(variant)?.result(failure ? "broken" : "interrupted") ??
          notSearched(thresholds.length > 0 ? "no-such-key" : "no-threshold"),
      ] as const,
  );
  const outcomes = variants.map(([, { outcome }]) => outcome);
  const interrupted = outcomes.includes("interrupted");
  const result: Capacity = {
    version: 1,
    stormbed: VERSION,
    scenario: base.name,
    runtime,
    path,
    seek,
    seeds,
    ok: !failure && !interrupted && !outcomes.includes("none-holds"),
    interrupted,
    ...(failure && { error: failure.message }),
    variants: Object.fromEntries(variants),
  };
  await writeStudy(folder, {
    text: { "capacity.json": toJson(result) },
    csv: { "capacity.csv": probeRows(result) },
    report: capacityPage(result, plans),
  }).finally(() => {
    // What broke the search matters more than what then could not be written.
    if (failure) throw failure;
  });
  return { result, folder };
}
