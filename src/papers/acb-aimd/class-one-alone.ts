// Fig. 6: Class I's successes peak at the barring factor of Eq. 5.
import { inSection, type Figure } from "../contract/index.js";
import { classOneAlone } from "./experiments.js";
import { above, row, type Limits } from "./row.js";

const TIMES_BEST = [0.25, 0.5, 1, 1.5, 2];

// prettier-ignore
const LIMITS: Record<number, Record<number, Limits>> = {
  35: { 0.5: [10.3, 11.4, 0.14], 1: [12.5, 13.4, 0.15], 2: [10, 11.1, 0.16] },
  60: { 0.5: [18.3, 19.8, 0.22], 1: [21.5, 22.7, 0.2], 2: [18.2, 19.6, 0.17] },
};

const cells = Object.entries(LIMITS).map(([preambles, limits]) => ({
  label: `${preambles} preambles`,
  points: TIMES_BEST.map((times) => ({
    ...classOneAlone(Number(preambles), times),
    limits: limits[times],
  })),
}));

export const aloneExperiments = cells.flatMap(({ points }) =>
  points.map(({ run, limits }) => ({ ...run, seeds: { normal: 5, quick: limits ? 1 : 0 } })),
);

export const aloneRows = inSection(
  "Fig. 6: successes a frame of Class I alone",
  cells.flatMap(({ label, points }) => {
    const banded = points.flatMap(({ run, limits, timesBest }) =>
      limits ? { ours: run.number("successes"), limits, timesBest } : [],
    );
    const others = banded.filter(({ timesBest }) => timesBest !== 1).map(({ ours }) => ours);
    return [
      ...banded.map(({ ours, limits, timesBest }) =>
        row(`${label}, ${timesBest} times the factor of Eq. 5`, ours, limits),
      ),
      ...banded
        .filter(({ timesBest }) => timesBest === 1)
        .map(({ ours }) =>
          above(`${label}: at Eq. 5, less the better of the other two`, ours, others, 0.3),
        ),
    ];
  }),
);

export const aloneFigure: Figure = {
  title: "Fig. 6: Class I alone, against its barring factor",
  x: { label: "Barring factor p1" },
  y: { label: "Successes a frame" },
  lines: cells.map(({ label, points }) => ({
    label,
    points: points.map(({ factor, run }) => ({ x: factor, y: run.number("successes") })),
  })),
};
