import type { Axis, Cell, Chart, Page, Table, Verdict } from "../../results/report/page.js";
import { amountsOf, axisOver } from "../amounts.js";
import { wordsFor } from "../figure-words.js";
import { describeSeeds, withInterval } from "../statistics.js";
import type { Sweep, SweepCell, SweepPoint } from "./result.js";

/** Beyond these the charts cannot be read; the CSV files have everything. */
const PANELS_MAX = 12;
const CHARTS_MAX = 24;
const TABLE_FIGURES_MAX = 6;

function cellsOf({ points }: Sweep): SweepCell[] {
  return points.flatMap(({ variants }) => Object.values(variants));
}

function heldCell({ held, runs }: SweepCell): Cell {
  return held === null ? null : { value: `${held} of ${runs}`, tone: held < runs ? "bad" : "good" };
}

export function sweepTable(sweep: Sweep, figuresMax = TABLE_FIGURES_MAX): Table {
  const paths = sweep.vary.map(({ path }) => path);
  const figures = sweep.headlines.slice(0, figuresMax);
  const variants = Object.keys(sweep.points[0]?.variants ?? {});
  const judged = cellsOf(sweep).some(({ held }) => held !== null);
  const rowOf = ({ values, variants: cells }: SweepPoint, variant: string): Cell[][] => {
    const cell = cells[variant];
    if (cell === undefined || cell.runs === 0) return [];
    const means = figures.map((path): Cell => {
      const { mean = null, ci95, n = 0 } = cell.figures[path] ?? {};
      const isPartial = n > 0 && n < cell.runs;
      return {
        value: mean,
        plusMinus: ci95 || null,
        ...(isPartial && { note: `${n} of ${cell.runs} seeds` }),
      };
    });
    return [
      [...paths.map((path) => values[path] ?? ""), ...means, ...(judged ? [heldCell(cell)] : [])],
    ];
  };
  return {
    columns: [...paths, ...figures, ...(judged ? ["Thresholds held"] : [])],
    rows: variants.flatMap((variant) => [
      ...(variants.length > 1 ? [[variant]] : []),
      ...sweep.points.flatMap((point) => rowOf(point, variant)),
    ]),
    note:
      sweep.seeds > 1
        ? `Means over seeds 1 to ${sweep.seeds}, ± half the 95% confidence interval. A seed that measured nothing is left out.`
        : "Seed 1 alone, which gives no confidence interval.",
  };
}

export function sweepVerdict(sweep: Sweep): Verdict {
  const verdict = verdictOnThresholds(sweep);
  if (sweep.doubtedRuns === 0) return verdict;
  const text = `${verdict.text}. Fidelity was not ok in ${sweep.doubtedRuns} of the runs`;
  return { ...verdict, text, tone: verdict.tone === "bad" ? "bad" : "warning" };
}

function verdictOnThresholds(sweep: Sweep): Verdict {
  const cells = cellsOf(sweep);
  const runs = cells.reduce((sum, cell) => sum + cell.runs, 0);
  if (sweep.interrupted) {
    const text = `Interrupted after ${runs} of ${cells.length * sweep.seeds} runs`;
    return { tone: "warning", text };
  }
  const judged = cells.reduce((sum, cell) => sum + (cell.held === null ? 0 : cell.runs), 0);
  const failed = judged - cells.reduce((sum, cell) => sum + (cell.held ?? 0), 0);
  if (judged === 0) return { tone: "neutral", text: "All runs finished; no threshold is set" };
  return failed === 0
    ? { tone: "good", text: "The thresholds held in every run" }
    : { tone: "bad", text: `A threshold failed in ${failed} of the ${judged} runs that have any` };
}

function xAxisOf(path: string, values: readonly string[]): { axis: Axis; positions: number[] } {
  const scale = amountsOf(values);
  if (!scale) return { axis: { label: path, categories: values }, positions: [...values.keys()] };
  return { axis: axisOver(path, scale.unit, scale.amounts), positions: scale.amounts };
}

/** The first `--vary` is the x axis, each combination of the others a panel, each variant a line. */
function chartsOf(sweep: Sweep, figures: readonly string[]): Chart[] {
  const [first, ...others] = sweep.vary;
  if (first === undefined) return [];
  const { axis, positions } = xAxisOf(first.path, first.values);
  const panels = new Map<string, SweepPoint[]>();
  for (const point of sweep.points) {
    const title = others.map(({ path }) => `${path}=${point.values[path] ?? ""}`).join(", ");
    panels.set(title, [...(panels.get(title) ?? []), point]);
  }
  const cut = `The first ${PANELS_MAX} of ${panels.size} panels; sweep.csv has them all.`;
  return figures.map((figure) => ({
    ...wordsFor(figure),
    note: panels.size > PANELS_MAX ? `${figure}. ${cut}` : figure,
    x: axis,
    panels: [...panels].slice(0, PANELS_MAX).map(([title, points]) => ({
      ...(title && { title }),
      x: positions,
      series: Object.keys(points[0]?.variants ?? {}).map((label) => ({
        label,
        style: "marked",
        ...withInterval(points.map(({ variants }) => variants[label]?.figures[figure])),
      })),
    })),
  }));
}

export function sweepPage(sweep: Sweep): Page {
  const ofSchemes = cellsOf(sweep).flatMap(({ figures }) =>
    Object.keys(figures).filter((path) => path.startsWith("schemes.")),
  );
  const figures = [...new Set([...sweep.headlines, ...ofSchemes])].slice(0, CHARTS_MAX);
  return {
    title: `Sweep of ${sweep.scenario}`,
    facts: [
      `${sweep.runtime} runtime`,
      `${sweep.points.length} points`,
      describeSeeds(sweep.seeds),
      `stormbed ${sweep.stormbed}`,
    ],
    verdict: sweepVerdict(sweep),
    sections: [
      {
        title: "Figures",
        text: "Bars show the 95% confidence interval of the mean.",
        charts: chartsOf(sweep, figures),
      },
      { title: "Points", tables: [sweepTable(sweep)] },
    ],
  };
}
