import { parse } from "yaml";
import { mmeMetrics } from "../../src/nodes/metrics.js";
import {
  cutPercent,
  differs,
  experiment,
  margin,
  onEverySeed,
  onMean,
  placeOf,
  rateOverTime,
  type Paper,
  type Seeds,
} from "../../src/papers/contract/index.js";
import { BURST } from "../studies/support.js";

/** Of 8 requests at once, all but `queue` + 1 are dropped. */
function queueOf(queue: number, seeds?: Seeds) {
  return experiment({
    name: `queue-${queue}`,
    seeds,
    fitted: queue === 6 ? "the queue" : undefined,
    scenario: { ...parse(BURST), mme: { capacity: "100/s", queue } },
    numbers: { dropped: ({ result }) => result.mme.dropped, seed: ({ plan }) => plan.seed },
    curves: {
      served: ({ measured }) => rateOverTime(measured, measured.perInterval(mmeMetrics.served)),
    },
  });
}

const [short, long, longest] = [queueOf(3), queueOf(6), queueOf(60, { normal: 1, quick: 0 })];
const [many, few] = [short.number("dropped"), long.number("dropped")];
const points = [
  { x: 3, y: many },
  { x: 6, y: few },
];

export const paper: Paper = {
  citation: "A toy",
  standard: {
    seeds: { normal: 3, quick: 1 },
    experiments: [short, long, longest],
    rows: [
      { label: "seed", ours: short.number("seed") },
      { label: "cut", published: 70, ours: cutPercent(many, few), band: onMean({ max: 73 }, 1) },
      {
        label: "order",
        ours: margin([many], [few]),
        band: onEverySeed({ above: 0 }),
        fitted: "a|b",
      },
      {
        label: "best",
        ours: placeOf("lowest", points),
        ...differs("shorter", onEverySeed({ min: 6 }), "It drops less."),
      },
      { label: "slow", ours: margin([few], [longest.number("dropped")]) },
    ],
    figures: [
      {
        title: "Served",
        x: { label: "x" },
        y: { label: "y" },
        lines: [
          { label: "long", curve: long.curve("served") },
          { label: "dropped", points },
        ],
      },
    ],
  },
  full: { seeds: { normal: 1, quick: 1 }, experiments: [queueOf(100)], rows: [] },
};
