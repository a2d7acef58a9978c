import { BACKOFF_RULES } from "../../schemes/grant-time/backoff.js";
import type { Figure, Paper, Row, Seeds, Suite } from "../contract/index.js";
import {
  compareOrders,
  compareRules,
  FULL,
  SHORT,
  type Comparison,
  type Scale,
} from "./experiments.js";
import {
  ALIKE,
  APART,
  claimRows,
  deadlineRows,
  LABELS,
  leadRow,
  lowestGrantRateRow,
  orderingRows,
  ruleRows,
  soundnessRows,
  spreadRow,
  within,
  type Measure,
} from "./rows.js";

/** Regression bands: a half-width in percent, and a centre for each rule. */
type Bands = Partial<Record<Measure, readonly [number, readonly number[]]>>;

const SHORT_BANDS: Bands = {
  arrivalRate: [25, [25.4, 18.6, 18.6, 19.1, 19.1, 14.8]],
  backoffCount: [35, [1.82, 1.07, 1.07, 1.13, 1.13, 0.65]],
  mtcLoad: [25, [4.74, 3.48, 3.48, 3.58, 3.58, 2.77]],
  delay: [35, [2.32, 4.34, 4.28, 2.38, 2.38, 11.19]],
};

const SHORT_GRANT_RATE_MIN = 99.6;

const FULL_BANDS: Readonly<Partial<Record<number, Bands>>> = {
  85: {
    arrivalRate: [5, [250, 240, 240, 240, 240, 227]],
    delay: [10, [0.93, 1.42, 1.42, 0.95, 0.95, 5.4]],
  },
  90: {
    arrivalRate: [5, [342, 310, 310, 312, 312, 278]],
    delay: [10, [1.21, 2, 1.99, 1.23, 1.23, 6.94]],
  },
  95: {
    arrivalRate: [8, [574, 438, 438, 449, 449, 348]],
    backoffCount: [12, [1.55, 0.95, 0.95, 0.99, 0.99, 0.55]],
    mtcLoad: [10, [7.76, 5.92, 5.92, 6.05, 6.05, 4.7]],
    delay: [10, [2.05, 3.69, 3.65, 2.07, 2.07, 9.49]],
  },
};

/** Table 2 of the thesis, in percent, for each rule. */
const PUBLISHED_GRANT_RATES: Readonly<Partial<Record<number, readonly number[]>>> = {
  85: [99.998516, 99.997935, 100, 99.999988, 100, 99.998386],
  90: [99.996239, 99.997448, 99.994698, 99.999433, 99.999486, 99.995078],
  95: [99.999991, 99.99829, 99.996277, 99.999991, 99.997187, 100],
};

const MEASURES = Object.keys(LABELS) as Measure[];

function atLoad(scale: Scale, percent: number, bands: Bands | undefined, grantRateMin: number) {
  const runs = compareRules(scale, percent);
  const heading = `${percent}% load`;
  // A shorter run ends with a larger share still waiting, so it cannot be set beside the table.
  const table2 = scale === FULL ? PUBLISHED_GRANT_RATES[percent] : undefined;
  const banded = (some: Bands): Row[] => [
    ...MEASURES.flatMap((measure) => {
      const band = some[measure];
      return band ? ruleRows(heading, runs, measure, within(...band)) : [];
    }),
    ...ruleRows(heading, runs, "grantRate", { min: grantRateMin }, table2),
  ];
  const rows = bands ? banded(bands) : [spreadRow(heading, runs, ALIKE)];
  const checks = [
    ...(bands ? orderingRows(heading, runs) : []),
    ...soundnessRows(heading, Object.values(runs)),
  ];
  return { percent, heading, runs, rows, checks };
}

/** The thesis leaves deadline priority as future work. A quick run has only the banded pair. */
function deadlinePriority(scale: Scale, seeds: Seeds) {
  const slow = { ...seeds, quick: 0 };
  const banded = compareOrders(scale, "bounded-fibonacci", "mixed", seeds);
  const pairs = [
    banded,
    compareOrders(scale, "bounded-binary", "mixed", slow),
    compareOrders(scale, "random", "mixed", slow),
    compareOrders(scale, "bounded-binary", "equal", slow),
    compareOrders(scale, "random", "equal", slow),
  ];
  return {
    experiments: pairs.flatMap(({ byCount, byDeadline }) => [byCount, byDeadline]),
    rows: [
      ...pairs.flatMap(deadlineRows),
      ...soundnessRows("Deadline priority", [banded.byCount, banded.byDeadline]),
    ],
  };
}

const LOAD_PERCENTS = [55, 70, 80, 85, 90, 95];
/** From this load on, the thesis finds that the rules differ. */
const HIGH_PERCENT = 85;

const AT_THE_EDGE =
  "Only just: 1.1 is our own line between the two claims, and a single seed can fall below it.";

function figuresOf(loads: readonly { percent: number; runs: Comparison }[]): Figure[] {
  return MEASURES.map((measure) => ({
    title: `${LABELS[measure]} against the load`,
    x: { label: "Offered load (%)" },
    y: { label: LABELS[measure], tight: measure === "grantRate" },
    lines: BACKOFF_RULES.map((rule) => ({
      label: rule,
      points: loads.map(({ percent, runs }) => ({ x: percent, y: runs[rule].number(measure) })),
    })),
  }));
}

/** Its runs are short, and all equally long, because G depends on the length. */
function loadSweep(seeds: Seeds) {
  const loads = LOAD_PERCENTS.map((percent) => ({
    percent,
    runs: compareRules({ ...SHORT, seconds: 1_500 }, percent, { prefix: "sweep", seeds }),
  }));
  const experiments = loads.flatMap(({ runs }) => Object.values(runs));
  const rows = loads.map(({ percent, runs }) => ({
    ...spreadRow(
      "Sweep: the highest MTC load L over the lowest",
      runs,
      percent < HIGH_PERCENT ? ALIKE : APART,
    ),
    label: `${percent}% load`,
    note: percent === HIGH_PERCENT ? AT_THE_EDGE : undefined,
  }));
  const leads = loads
    .filter(({ percent }) => percent === HIGH_PERCENT)
    .map(({ percent, runs }) => leadRow(`Sweep: ${percent}% load`, runs));
  return {
    experiments,
    rows: [...rows, ...leads, ...soundnessRows("Sweep", experiments)],
    figures: figuresOf(loads),
  };
}

function shortened(): Suite {
  const seeds = { normal: 3, quick: 1 };
  const { heading, runs, rows, checks } = atLoad(SHORT, 95, SHORT_BANDS, SHORT_GRANT_RATE_MIN);
  const sweep = loadSweep({ ...seeds, quick: 0 });
  const deadlines = deadlinePriority({ ...SHORT, seconds: 3_000 }, seeds);
  return {
    seeds,
    experiments: [...Object.values(runs), ...sweep.experiments, ...deadlines.experiments],
    rows: [
      ...rows,
      lowestGrantRateRow(heading, runs, SHORT_GRANT_RATE_MIN),
      ...ruleRows(heading, runs, "totalLoad", { min: 93.5, max: 96.5 }),
      ...checks,
      ...claimRows(runs),
      ...sweep.rows,
      ...deadlines.rows,
    ],
    figures: sweep.figures,
  };
}

function full(): Suite {
  const seeds = { normal: 20, quick: 1 };
  const loads = LOAD_PERCENTS.map((percent) => atLoad(FULL, percent, FULL_BANDS[percent], 99.95));
  const deadlines = deadlinePriority({ ...FULL, seconds: 10_000 }, { normal: 5, quick: 1 });
  return {
    seeds,
    experiments: [...loads.flatMap(({ runs }) => Object.values(runs)), ...deadlines.experiments],
    rows: [
      ...loads.flatMap(({ rows, checks }) => [...rows, ...checks]),
      ...loads.slice(-1).flatMap(({ runs }) => claimRows(runs)),
      ...deadlines.rows,
    ],
    figures: figuresOf(loads),
  };
}

export const paper: Paper = {
  citation: "Ming-Hong Tsai, Reducing MME Overload for M2M Services in LTE Networks",
  standard: shortened(),
  full: full(),
};
