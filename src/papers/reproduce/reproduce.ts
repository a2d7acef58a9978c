import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { stringify } from "yaml";
import { writeAtomically } from "../../results/run-folder.js";
import { createStudyFolder } from "../../studies/files.js";
import { untilInterrupted, type Pool } from "../../studies/pool/pool.js";
import { firstSeeds } from "../../studies/statistics.js";
import { costOf } from "../../run/cost.js";
import { VERSION } from "../../runtime/version.js";
import { parseScenario } from "../../scenario/load.js";
import type { Experiment } from "../contract/index.js";
import type { PaperSource } from "../registry.js";
import { countRows } from "./counts.js";
import { writeReproduction } from "./files.js";
import { work } from "./measure.js";
import { resultsOf, type PaperResult, type Reproduction } from "./result.js";
import { Samples } from "./samples.js";
import { checkSuite, chooseSeeds, loadPaper, suiteOf, type Selection } from "./suite.js";

export interface ReproduceOptions extends Selection {
  readonly out?: string;
  onFolder?(folder: string): void;
}

async function prepareExperiment(paper: string, experiment: Experiment, seeds: number) {
  const { name } = experiment;
  const text = stringify(
    { version: 1, ...experiment.scenario, name: `${paper}-${name}`, seed: 1 },
    { aliasDuplicateObjects: false },
  );
  const scenario = await parseScenario(text, { file: `${paper}/${name}` });
  const [plan, ...others] = scenario.variants;
  if (plan === undefined || others.length > 0) {
    throw new Error(`make an experiment of each variant of ${paper}/${name}`);
  }
  const cost = experiment.cost ?? costOf(plan);
  return { name, seeds, cost, yaml: scenario.toYaml(), variant: plan.variant };
}

/** Loads the papers and checks every chosen scenario. */
async function prepare(sources: readonly PaperSource[], selection: Selection) {
  const loaded = await Promise.all(
    sources.map(async (source) => {
      const paper = await loadPaper(source.moduleUrl);
      const suite = suiteOf(paper, selection.full);
      checkSuite(suite);
      return { ...source, paper, suite };
    }),
  );
  const chosen = chooseSeeds(
    loaded.map(({ suite }) => suite),
    selection,
  );
  const studies = [];
  for (const study of loaded) {
    const experiments = [];
    for (const experiment of study.suite.experiments) {
      const seeds = chosen.get(experiment);
      if (seeds) experiments.push(await prepareExperiment(study.name, experiment, seeds));
    }
    const seeds = new Map(experiments.map(({ name, seeds }) => [name, seeds]));
    if (seeds.size > 0) studies.push({ ...study, experiments, seeds, samples: new Samples(seeds) });
  }
  return studies;
}

type Study = Awaited<ReturnType<typeof prepare>>[number];

function runsOf(study: Study, pool: Pool): Promise<void>[] {
  const paper = { paperUrl: study.moduleUrl, full: study.suite === study.paper.full };
  return study.experiments.flatMap(({ name, seeds, cost, yaml, variant }) =>
    firstSeeds(seeds).map(async (seed) => {
      const input = { ...paper, experiment: name, yaml, variant, seed };
      const label = `${study.name} ${name}, seed ${seed}`;
      study.samples.add(name, seed, await pool.run(work, { label, cost, input }));
    }),
  );
}

function resultOf(studies: readonly Study[], quick: boolean): Reproduction {
  const papers = studies.map(({ name, paper, suite, seeds, samples }): [string, PaperResult] => [
    name,
    {
      citation: paper.citation,
      scale: suite === paper.full ? "full" : "standard",
      seeds: Object.fromEntries(seeds),
      ...resultsOf(suite, samples, quick),
    },
  ]);
  const interrupted = studies.some(({ samples }) => !samples.isComplete());
  const rows = papers.flatMap(([, paper]) => paper.rows);
  const failed = rows.some(({ verdict }) => verdict === "fail");
  const ok = !interrupted && !failed;
  return {
    version: 1,
    stormbed: VERSION,
    quick,
    ok,
    interrupted,
    counts: countRows(rows),
    papers: Object.fromEntries(papers),
  };
}

/** Runs the papers' experiments, judges their rows and writes the results. */
export async function reproduce(
  sources: readonly PaperSource[],
  options: ReproduceOptions,
  pool: Pool,
): Promise<{ result: Reproduction; folder: string }> {
  const studies = await prepare(sources, options);
  const subject = studies.length === 1 ? studies[0]?.name : undefined;
  const folder = await createStudyFolder(`reproduce-${subject ?? "all"}`, options.out);
  for (const { name: paper, experiments } of studies) {
    await mkdir(join(folder, "scenarios", paper), { recursive: true });
    for (const { name, yaml } of experiments) {
      await writeAtomically(join(folder, "scenarios", paper, `${name}.yaml`), yaml);
    }
  }
  options.onFolder?.(folder);
  let result: Reproduction;
  try {
    await untilInterrupted(studies.flatMap((study) => runsOf(study, pool)));
  } finally {
    // One run that breaks must not cost the hours of those that finished.
    result = resultOf(studies, options.quick ?? false);
    await writeReproduction(folder, result);
  }
  return { result, folder };
}
