import type { CsvCell } from "../../results/csv.js";
import { toJson, writeStudy } from "../files.js";
import { holds } from "../outcome.js";
import type { JournalEntry } from "./journal.js";
import { sweepPage } from "./page.js";
import { figurePaths, type Sweep } from "./result.js";

export async function writeSweep(
  folder: string,
  sweep: Sweep,
  runs: readonly JournalEntry[],
): Promise<void> {
  const paths = sweep.vary.map(({ path }) => path);
  const valuesAt = (point: number): CsvCell[] =>
    paths.map((path) => sweep.points[point]?.values[path]);
  const estimates = sweep.points.flatMap(({ variants }, at) =>
    Object.entries(variants).flatMap(([variant, { figures }]) =>
      Object.entries(figures).map(([figure, { n, mean, sd, ci95 }]) => [
        ...valuesAt(at),
        ...[variant, figure, n, mean, sd, ci95],
      ]),
    ),
  );
  const figures = figurePaths(runs);
  const singles = runs.map((run) => [
    ...valuesAt(run.point),
    ...[run.variant, run.seed, run.thresholds.length > 0 ? holds(run) : null],
    ...figures.map((figure) => run.figures[figure]),
  ]);
  // A key of the scenario can have the path of a figure, as a scheme's option may.
  const own = figures.map((figure) => (paths.includes(figure) ? `result.${figure}` : figure));
  await writeStudy(folder, {
    text: { "sweep.json": toJson(sweep) },
    csv: {
      "sweep.csv": [[...paths, "variant", "figure", "n", "mean", "sd", "ci95"], ...estimates],
      "runs.csv": [[...paths, "variant", "seed", "held", ...own], ...singles],
    },
    report: sweepPage(sweep),
  });
}
