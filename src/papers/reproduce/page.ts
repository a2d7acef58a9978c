import type { Chart, Page, Series } from "../../results/report/page.js";
import { withInterval } from "../../studies/statistics.js";
import { countsTable } from "./counts.js";
import type { FigureResult, LineResult, Reproduction } from "./result.js";
import { overallVerdict, paperTable } from "./table.js";

const STYLES: Readonly<Record<LineResult["kind"], Series["style"]>> = {
  curve: "line",
  points: "marked",
  published: "points",
};

function chartOf({ lines, ...figure }: FigureResult): Chart {
  const series = lines.map(({ label, kind, points }) => ({
    label,
    style: STYLES[kind],
    x: points.map(({ x }) => x),
    ...withInterval(points),
  }));
  return { ...figure, panels: [{ series }] };
}

export function reproductionPage(reproduction: Reproduction): Page {
  const papers = Object.entries(reproduction.papers);
  return {
    title: `Reproduction of ${papers.map(([name]) => name).join(", ")}`,
    facts: [
      "virtual runtime",
      ...(reproduction.quick ? ["quick"] : []),
      `stormbed ${reproduction.stormbed}`,
    ],
    verdict: overallVerdict(reproduction),
    sections: [
      { title: "What the rows are judged against", tables: [countsTable(reproduction.counts)] },
      ...papers.flatMap(([name, paper]) => {
        const { table, notes } = paperTable(paper, reproduction.quick);
        return [
          {
            title: paper.scale === "full" ? `${name}, at full scale` : name,
            text: paper.citation,
            tables: [{ ...table, note: notes.join(" ") }],
          },
          {
            title: `${name}: curves`,
            text: "Means over seeds. Bars and shading show the 95% confidence interval.",
            charts: paper.figures.map(chartOf),
          },
        ];
      }),
    ],
  };
}
