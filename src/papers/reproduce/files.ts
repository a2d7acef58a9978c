import type { CsvCell } from "../../results/csv.js";
import { toJson, writeStudy } from "../../studies/files.js";
import { widen, type RowResult } from "./judge.js";
import { paperMarkdown } from "./markdown.js";
import { reproductionPage } from "./page.js";
import type { Reproduction } from "./result.js";

const edgesOf = ({ band, widenedBy }: RowResult) => widen(band ?? {}, widenedBy);

const ROW_COLUMNS: Readonly<Record<string, (row: RowResult) => CsvCell>> = {
  section: (row) => row.section,
  label: (row) => row.label,
  published: (row) => row.published,
  unverified: (row) => row.unverified,
  n: (row) => row.n,
  mean: (row) => row.mean,
  sd: (row) => row.sd,
  ci95: (row) => row.ci95,
  bandOn: (row) => row.band?.on,
  bandLow: (row) => edgesOf(row).min ?? edgesOf(row).above,
  bandHigh: (row) => edgesOf(row).max ?? edgesOf(row).below,
  verdict: (row) => row.verdict,
  fitted: (row) => row.fitted,
  reason: (row) => row.reason,
  note: (row) => row.note,
  against: (row) => row.against,
  onlyWhenWidened: (row) => row.onlyWhenWidened,
};

export async function writeReproduction(folder: string, result: Reproduction): Promise<void> {
  const papers = Object.entries(result.papers);
  const rows = papers.flatMap(([name, paper]) =>
    paper.rows.map((row) => [name, ...Object.values(ROW_COLUMNS).map((read) => read(row))]),
  );
  const curves = papers.flatMap(([name, { figures }]) =>
    figures.flatMap(({ title, lines }) =>
      lines.flatMap(({ label, points }) =>
        points.map(({ x, n, mean, sd, ci95 }) => [name, title, label, x, n, mean, sd, ci95]),
      ),
    ),
  );
  const markdown = papers.map(
    ([name, paper]) => `## ${name}\n\n${paperMarkdown(paper, result.quick)}`,
  );
  await writeStudy(folder, {
    text: { "reproduction.json": toJson(result), "rows.md": markdown.join("\n") },
    csv: {
      "rows.csv": [["paper", ...Object.keys(ROW_COLUMNS)], ...rows],
      "curves.csv": [["paper", "figure", "line", "x", "n", "mean", "sd", "ci95"], ...curves],
    },
    report: reproductionPage(result),
  });
}
