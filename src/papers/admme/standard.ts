import { type Row, type Suite } from "../contract/index.js";
import { trial, type Mobility, type Scale } from "./experiments.js";
import { holding } from "./holding.js";
import { chartsOf, rowsOf, type Block } from "./rows.js";
import { sweepRows } from "./sweep-claims.js";
import { sweepExperiments, sweepFigures } from "./sweep.js";

const SCALE: Scale = { cells: 14, trackingAreas: 2, coreMmes: 1, uesPerCell: 30, periodMs: 1_000 };

function steered(
  mobility: Mobility,
  delayWeight: number,
  free: Block["bands"],
  calm: Block["bands"],
) {
  const subject = `${mobility}, ρ = ${delayWeight}`;
  const run = trial(SCALE, {
    name: `${mobility}-${delayWeight}`,
    mobility,
    options: { delayWeight, threshold: "off", changes: [{ at: "60s", threshold: 0.6 }] },
    early: [40, 60],
    last: [100, 120],
  });
  const rows = [
    ...rowsOf({ trial: run, section: `${subject}, autonomous`, when: "early", bands: free }),
    ...rowsOf({ trial: run, section: `${subject}, controlled`, bands: calm }),
  ];
  return { subject, run, rows };
}

const cases = [
  steered(
    "static",
    0.3,
    { switchPercent: { min: 8, max: 14 } },
    {
      switchPercent: { max: 0.5 },
      rttMs: { min: 9, max: 13 },
      fairness: { min: 0.96 },
    },
  ),
  steered(
    "static",
    0.8,
    { switchPercent: { min: 4.5, max: 8.5 } },
    {
      switchPercent: { max: 0.5 },
      rttMs: { max: 4.5 },
      fairness: { max: 0.4 },
    },
  ),
  steered(
    "walk",
    0.3,
    { switchPercent: { min: 27, max: 35 } },
    {
      switchPercent: { max: 1 },
      rttMs: { min: 71, max: 80 },
      fairness: { min: 0.97 },
    },
  ),
];

/** The paper has none of these, so they have no bands. */
const others = (["static", "walk"] as const).flatMap((mobility) => {
  const baselines = ["central", "nearest", "round-robin", "two-choices"].map((policy) => ({
    section: `${mobility}, ${policy}`,
    // They settle in a few periods, but a walk takes longer to carry UEs from their first cells.
    trial: trial(SCALE, {
      name: `${mobility}-${policy}`,
      mobility,
      options: { policy },
      last: mobility === "walk" && policy === "two-choices" ? [100, 120] : [20, 30],
      seeds: { normal: 2, quick: 1 },
    }),
  }));
  const feedback = {
    section: `${mobility}, ρ = 0.3, feedback`,
    trial: trial(SCALE, {
      name: `${mobility}-feedback`,
      mobility,
      options: { delayWeight: 0.3, threshold: "feedback" },
      last: [100, 120],
      seeds: { normal: 2, quick: 0 },
    }),
  };
  return [feedback, ...baselines];
});

const otherRows = others.flatMap((block): Row[] =>
  rowsOf({ ...block, figures: ["switchPercent", "rttMs", "responseMs", "fairness", "loadMax"] }),
);

/** Beside the sweeps, the control node speaks after 60 of 120 periods, and the baselines run. */
export const standard: Suite = {
  seeds: { normal: 3, quick: 1 },
  experiments: [
    ...sweepExperiments,
    ...holding.experiments,
    ...cases.map(({ run }) => run),
    ...others.map((block) => block.trial),
  ],
  rows: [...sweepRows, ...holding.rows, ...cases.flatMap(({ rows }) => rows), ...otherRows],
  figures: [
    ...sweepFigures,
    ...holding.figures,
    ...chartsOf(
      "α_th = 0.6 from period 60",
      Object.fromEntries(cases.map(({ subject, run }) => [subject, run])),
    ),
  ],
};
