// From which activity on does an ADMME keep its UE? The paper says about 0.8.
import { differs, inSection, onMean, type Suite } from "../contract/index.js";
import { trial, type Scale, type Trial } from "./experiments.js";

/** Eleven candidates, as a UE at its own eNodeB has in the paper. */
const ONE_UE: Scale = { cells: 1, trackingAreas: 1, coreMmes: 5, uesPerCell: 1, periodMs: 1_000 };

/**
 * With one UE some site is always empty, so the load activity is 0. With ε = 0 the delay activity
 * is 1. The activity is then ρ at every request.
 */
export function atActivity(activity: number, periods = 1_000): Trial {
  const run = trial(ONE_UE, {
    name: `activity-${activity}`,
    mobility: "static",
    options: { delayWeight: activity, epsilon: 0, threshold: "off" },
    last: [20, periods],
    seeds: { normal: 3, quick: 0 },
  });
  return { ...run, fitted: undefined };
}

const [said, enough] = [atActivity(0.8), atActivity(0.95)];
const points = [
  { x: 0.7, run: atActivity(0.7) },
  { x: 0.8, run: said },
  { x: 0.85, run: atActivity(0.85) },
  { x: 0.9, run: atActivity(0.9) },
  { x: 0.95, run: enough },
];
const switches = (run: Trial) => run.number("last.switchPercent");

export const holding: Required<Omit<Suite, "seeds">> = {
  experiments: points.map(({ run }) => run),
  rows: inSection("One UE at a fixed activity: switches (% of its requests)", [
    {
      label: "Activity 0.8",
      ours: switches(said),
      ...differs(
        "none from about 0.8",
        onMean({ min: 45, max: 61 }, 2),
        "With the noise that the paper states, a choice holds only from an activity near 0.9.",
      ),
    },
    { label: "Activity 0.95", ours: switches(enough), band: onMean({ max: 0.5 }, 0.1) },
  ]),
  figures: [
    {
      title: "Switches of one UE at a fixed activity",
      x: { label: "Activity" },
      y: { label: "Switches (% of requests)" },
      lines: [{ label: "Ours", points: points.map(({ x, run }) => ({ x, y: switches(run) })) }],
    },
  ],
};
