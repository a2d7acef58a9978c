import { cutPercent, margin, onEverySeed, type Row, type Suite } from "../contract/index.js";
import { trial, type FigureName, type Mobility, type Scale } from "./experiments.js";
import { chartsOf, LABELS, rowsOf, type Block } from "./rows.js";

const SCALE: Scale = {
  cells: 148,
  trackingAreas: 4,
  coreMmes: 5,
  uesPerCell: 100,
  periodMs: 30 * 60_000,
};

type Expected = Pick<Block, "bands" | "published">;

function pair(mobility: Mobility, delayWeight: number, free: Expected, steered: Expected) {
  const subject = `${mobility}, ρ = ${delayWeight}`;
  const run = (mode: string, threshold: number | "off") =>
    trial(SCALE, {
      name: `${mobility}-${delayWeight}-${mode}`,
      mobility,
      options: { delayWeight, threshold },
      last: [288, 336],
    });
  const trials = { autonomous: run("autonomous", "off"), controlled: run("controlled", 0.6) };
  const block = (mode: keyof typeof trials, expected: Expected): Row[] =>
    rowsOf({ section: `${subject}, ${mode}`, trial: trials[mode], ...expected });
  const rows = [...block("autonomous", free), ...block("controlled", steered)];
  return { subject, trials, rows };
}

const balanced = pair(
  "static",
  0.3,
  {
    published: { switchPercent: "persist" },
    bands: {
      switchPercent: { min: 2.2, max: 4 },
      rttMs: { min: 5.8, max: 7 },
      fairness: { min: 0.53, max: 0.72 },
    },
  },
  {
    published: { fairness: "near 1" },
    bands: {
      activity: { min: 0.98 },
      switchPercent: { max: 0.2 },
      rttMs: { min: 5, max: 6 },
      fairness: { min: 0.97 },
    },
  },
);

const near = pair(
  "static",
  0.8,
  {
    bands: {
      switchPercent: { min: 1.6, max: 3 },
      rttMs: { min: 5.2, max: 6.3 },
      fairness: { min: 0.57, max: 0.75 },
    },
  },
  {
    published: { rttMs: { about: 4 } },
    bands: { switchPercent: { max: 0.2 }, rttMs: { max: 4.2 }, fairness: { max: 0.4 } },
  },
);

const walking = pair(
  "walk",
  0.3,
  {
    published: { switchPercent: "very many" },
    bands: {
      switchPercent: { min: 45, max: 58 },
      rttMs: { min: 44, max: 52 },
      fairness: { min: 0.42, max: 0.53 },
    },
  },
  {
    published: { activity: "near 1", switchPercent: "few" },
    bands: {
      activity: { min: 0.97 },
      switchPercent: { max: 1 },
      rttMs: { min: 82, max: 93 },
      fairness: { min: 0.97 },
    },
  },
);

type Pair = ReturnType<typeof pair>;
const both = ({ trials }: Pair, figure: FigureName) =>
  [trials.autonomous.number(`last.${figure}`), trials.controlled.number(`last.${figure}`)] as const;

/** The paper says that control makes a figure lower, or higher. */
function effect(of: Pair, figure: FigureName, published: "lower" | "higher"): Row {
  const [free, steered] = both(of, figure);
  return {
    section: `${of.subject}, controlled`,
    label: `${LABELS[figure]}: ${published} than autonomous by`,
    published,
    ours: published === "lower" ? margin([free], [steered]) : margin([steered], [free]),
    band: onEverySeed({ above: 0 }),
  };
}

const calmer: Row = {
  section: `${balanced.subject}, controlled`,
  label: "Cut in switches (%)",
  published: "drastic",
  ours: cutPercent(...both(balanced, "switchPercent")),
  band: onEverySeed({ min: 90 }),
};

const pairs = [balanced, near, walking];

/** The paper's own network, for seven days. */
export const full: Suite = {
  seeds: { normal: 1, quick: 1 },
  experiments: pairs.flatMap(({ trials }) => Object.values(trials)),
  rows: [
    ...balanced.rows,
    calmer,
    effect(balanced, "rttMs", "lower"),
    ...near.rows,
    effect(near, "fairness", "lower"),
    ...walking.rows,
    effect(walking, "rttMs", "higher"),
    effect(walking, "fairness", "higher"),
  ],
  figures: pairs.flatMap(({ subject, trials }) => chartsOf(subject, trials)),
};
