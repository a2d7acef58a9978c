import { estimate } from "../../studies/statistics.js";
import type { Figure, Line, Row, Suite } from "../contract/index.js";
import { countRows, type Counts } from "./counts.js";
import { judge, type RowResult } from "./judge.js";
import type { Point, Samples } from "./samples.js";

export interface LineResult {
  readonly label: string;
  /** `curve` is from one experiment; `points` takes one or more for each point. */
  readonly kind: "curve" | "points" | "published";
  readonly points: readonly Point[];
}

export interface FigureResult extends Omit<Figure, "lines"> {
  readonly lines: readonly LineResult[];
}

export interface PaperResult {
  readonly citation: string;
  readonly scale: "standard" | "full";
  /** How many seeds each chosen experiment has. */
  readonly seeds: Readonly<Record<string, number>>;
  readonly rows: readonly RowResult[];
  readonly counts: Counts;
  /** Rows that need an experiment which `--only` or `--quick` left out. */
  readonly rowsLeftOut: number;
  readonly figures: readonly FigureResult[];
}

/** What `reproduction.json` holds and `--json` prints. */
export interface Reproduction {
  readonly version: 1;
  readonly stormbed: string;
  readonly quick: boolean;
  /** Whether every row was judged, and none failed. */
  readonly ok: boolean;
  readonly interrupted: boolean;
  /** Over all papers. */
  readonly counts: Counts;
  readonly papers: Readonly<Record<string, PaperResult>>;
}

function lineResult(line: Line, samples: Samples): LineResult {
  const { label } = line;
  if ("curve" in line) return { label, kind: "curve", points: samples.curve(line.curve) };
  if ("points" in line) {
    const points = line.points.map(({ x, y }) => ({ x, ...estimate(samples.values(y)) }));
    return { label, kind: "points", points: points.filter(({ n }) => n > 0) };
  }
  const { x, y } = line.published;
  const points = x.map((at, index) => ({ x: at, ...estimate([y[index]]) }));
  return { label, kind: "published", points };
}

/** A row rests on whatever is fitted in its experiments, so that no author can forget the mark. */
function withAllFitted(row: Row, { experiments }: Suite): Row {
  const used = experiments.filter(({ name }) => row.ours.experiments.includes(name));
  const parts = new Set([...used, row].flatMap(({ fitted }) => fitted?.split("; ") ?? []));
  return parts.size > 0 ? { ...row, fitted: [...parts].join("; ") } : row;
}

/** Leaves out the rows, lines and figures whose experiments were not chosen. */
export function resultsOf(
  suite: Suite,
  samples: Samples,
  quick: boolean,
): Pick<PaperResult, "rows" | "counts" | "rowsLeftOut" | "figures"> {
  const rows = suite.rows
    .filter((row) => samples.seedsPlanned(row.ours) > 0)
    .map((row) => judge(withAllFitted(row, suite), samples.values(row.ours), quick));
  const figures = (suite.figures ?? [])
    .map((figure) => ({
      ...figure,
      lines: figure.lines
        .map((line) => lineResult(line, samples))
        .filter(({ points }) => points.length > 0),
    }))
    .filter(({ lines }) => lines.some(({ kind }) => kind !== "published"));
  return { rows, counts: countRows(rows), rowsLeftOut: suite.rows.length - rows.length, figures };
}
