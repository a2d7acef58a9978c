import { InputError } from "../../kernel/input-error.js";
import { VERSION } from "../../runtime/version.js";
import { digestOf } from "../../scenario/digest.js";
import { headlinesOf, holds, work } from "../outcome.js";
import { untilInterrupted, type Pool } from "../pool/pool.js";
import { firstSeeds } from "../statistics.js";
import { Variations, type StudyOptions, type Variation } from "../variations.js";
import { writeSweep } from "./files.js";
import { gridOf, parseAxes, RUNS_MAX } from "./grid.js";
import { Journal } from "./journal.js";
import { cellOf, type Sweep } from "./result.js";

export interface SweepOptions extends StudyOptions {
  /** Each is `PATH=A,B,C`. */
  readonly vary: readonly string[];
  readonly seeds: number;
}

interface Point extends Variation {
  readonly values: Readonly<Record<string, string>>;
}

/** Checks every point of the grid, runs what the folder's journal lacks, and writes the results. */
export async function sweep(
  source: string,
  options: SweepOptions,
  pool: Pool,
): Promise<{ result: Sweep; folder: string }> {
  const axes = parseAxes(options.vary);
  const grid = gridOf(axes);
  const paths = axes.map(({ path }) => path);
  const variations = await Variations.open(source, paths, options);
  const { name } = variations.base;
  const variants = variations.plans.map(({ variant }) => variant);
  const runCount = grid.length * variants.length * options.seeds;
  if (runCount > RUNS_MAX) {
    throw new InputError(
      `points × variants × seeds is ${grid.length} × ${variants.length} × ${options.seeds} = ${runCount} runs, and ${RUNS_MAX} is the most: give fewer values or --seeds, or choose a --variant`,
    );
  }
  const points: Point[] = [];
  for (const values of grid) {
    const byPath = Object.fromEntries(paths.map((path, at) => [path, values[at] ?? ""]));
    points.push({ ...(await variations.at(values)), values: byPath });
  }

  const identity = {
    stormbed: VERSION,
    vary: axes.map(({ path, values }) => `${path}=${values.join(",")}`),
    seeds: options.seeds,
    variants,
    scenario: await digestOf(points),
  };
  const journal = await Journal.open(variations.base, identity, options.out);
  if (journal.size > 0)
    options.onNotice?.(`Resuming: ${journal.size} of ${runCount} runs are done.`);
  options.onFolder?.(journal.folder, variations.runtime);

  const seeds = firstSeeds(options.seeds);
  const complete = async (point: Point, at: number, variant: string, seed: number) => {
    if (journal.find(at, variant, seed)) return;
    const outcome = await pool.run(work, point.task(variant, seed));
    journal.add({ point: at, variant, seed, ...outcome });
  };
  await untilInterrupted(
    points.flatMap((point, at) =>
      variants.flatMap((variant) => seeds.map((seed) => complete(point, at, variant, seed))),
    ),
  );

  const runsOf = (at: number, variant: string) =>
    seeds.flatMap((seed) => journal.find(at, variant, seed) ?? []);
  const runs = points.flatMap((_, at) => variants.flatMap((variant) => runsOf(at, variant)));
  const interrupted = runs.length < runCount;
  const result: Sweep = {
    version: 1,
    stormbed: VERSION,
    scenario: name,
    runtime: variations.runtime,
    doubtedRuns: runs.filter(({ doubt }) => doubt !== undefined).length,
    seeds: options.seeds,
    vary: axes,
    ok: !interrupted && runs.every(holds),
    interrupted,
    headlines: headlinesOf(variations.plans),
    points: points.map(({ values }, at) => ({
      values,
      variants: Object.fromEntries(variants.map((name) => [name, cellOf(runsOf(at, name))])),
    })),
  };
  await writeSweep(journal.folder, result, runs);
  return { result, folder: journal.folder };
}
