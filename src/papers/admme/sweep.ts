// Fig. 3 to 5: the sweeps over ρ and α_th, with static and with walking UEs.
import type { Figure, QuantityAt } from "../contract/index.js";
import { trial, type FigureName, type Mobility, type Scale } from "./experiments.js";
import { LABELS } from "./rows.js";

/** Five ADMMEs at each core site give a UE as many candidates as it has in the paper. */
const SCALE: Scale = { cells: 14, trackingAreas: 2, coreMmes: 5, uesPerCell: 20, periodMs: 1_000 };
const MOBILITIES = ["static", "walk"] as const;
const THRESHOLDS = ["off", 0.6, 0.7, 0.8] as const;
const WEIGHTS = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1];

export type Threshold = (typeof THRESHOLDS)[number];

const grid = MOBILITIES.flatMap((mobility) =>
  THRESHOLDS.flatMap((threshold) =>
    WEIGHTS.map((delayWeight) => {
      const run = trial(SCALE, {
        name: `sweep-${mobility}-${threshold}-rho-${delayWeight}`,
        mobility,
        options: { delayWeight, threshold },
        last: [80, 100],
        seeds: { normal: 1, quick: 0 },
      });
      return { mobility, threshold, delayWeight, run };
    }),
  ),
);

export const sweepExperiments = grid.map(({ run }) => run);

/** One figure against ρ. */
export function overWeights(
  mobility: Mobility,
  threshold: Threshold,
  figure: FigureName,
): QuantityAt[] {
  return grid
    .filter((point) => point.mobility === mobility && point.threshold === threshold)
    .map(({ delayWeight, run }) => ({ x: delayWeight, y: run.number(`last.${figure}`) }));
}

const CHARTS = [
  { figure: "activity", name: "activity", static: "3a, 3b", walk: "3c, 3d" },
  { figure: "switchPercent", name: "switches", static: "3a, 3b", walk: "3c, 3d" },
  { figure: "rttMs", name: "RTT", static: "4a", walk: "5a" },
  { figure: "fairness", name: "fairness", static: "4b", walk: "5b" },
] as const;

export const sweepFigures = MOBILITIES.flatMap((mobility) =>
  CHARTS.map((chart): Figure => ({
    title: `Fig. ${chart[mobility]}: ${chart.name} against ρ, ${mobility}`,
    x: { label: "Weight of delay, ρ" },
    y: { label: LABELS[chart.figure] },
    lines: THRESHOLDS.map((threshold) => ({
      label: threshold === "off" ? "Autonomous" : `α_th = ${threshold}`,
      points: overWeights(mobility, threshold, chart.figure),
    })),
  })),
);
