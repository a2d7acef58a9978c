// The paper's own experiment, in which the MME has no limit.
import {
  combine,
  cutPercent,
  differs,
  inSection,
  onEverySeed,
  onMean,
  type Figure,
  type Row,
  type Suite,
} from "../contract/index.js";
import { DEVICES, paperRun } from "./experiments.js";

const SEEDS = { normal: 10, quick: 1 };
const NOT_IN_QUICK = { normal: 3, quick: 0 };
const HALF = { published: { about: 50 }, band: onEverySeed({ min: 49, max: 52 }) };
const THIRD = { published: { about: 30 }, band: onEverySeed({ min: 29, max: 32 }) };
const SPREAD = {
  layer: "mm",
  timer: { min: "15min", max: "30min" },
  cut: { band: onEverySeed({ min: 30, max: 37 }) },
} as const;

// prettier-ignore
const settings = [
  { name: "mm-0.5", section: "MM, α = 0.5", layer: "mm", recoveryS: 900, cut: HALF },
  { name: "mm-0.7", section: "MM, α = 0.7", layer: "mm", recoveryS: 1_260, cut: THIRD },
  { name: "sm-0.5", section: "SM, α = 0.5", layer: "sm", recoveryS: 1_800, cut: HALF },
  { name: "sm-0.7", section: "SM, α = 0.7", layer: "sm", recoveryS: 2_520, cut: THIRD },
  { name: "spread-15", section: "MM, spread timers, recovery at 15 min", recoveryS: 900, ...SPREAD },
  { name: "spread-21", section: "MM, spread timers, recovery at 21 min", recoveryS: 1_260, ...SPREAD },
] as const;

type Setting = (typeof settings)[number];

const runs = new Map<string, ReturnType<typeof paperRun>>();

/** Rows and curves that ask for the same run share it. */
function delayOf(setting: Setting, mode: "timers" | "release", devices = DEVICES, seeds = SEEDS) {
  const name = `${setting.name}-${mode}${devices === DEVICES ? "" : `-n${devices}`}`;
  const run = runs.get(name) ?? {
    ...paperRun({ ...setting, name, release: mode === "release", devices }),
    seeds,
  };
  runs.set(name, run);
  return run.number("delayS");
}

const cuts = settings.flatMap((setting): Row[] => {
  const [timers, released] = [delayOf(setting, "timers"), delayOf(setting, "release")];
  return inSection(setting.section, [
    { label: "Delay, timers only (s)", ours: timers },
    { label: "Delay with release (s)", ours: released },
    { label: "Cut (%)", ours: cutPercent(timers, released), ...setting.cut },
  ]);
});

const growth: Row = {
  section: "MM, α = 0.5, from 100 to 1,500 devices",
  label: "Rise of the delay with release (%)",
  ours: combine(
    [100, 1_500].map((devices) => delayOf(settings[0], "release", devices)),
    (few, many) => 100 * (many / few - 1),
  ),
  ...differs(
    "rises",
    onMean({ min: -0.2, max: 0.2 }, 0.12),
    "Nothing in the paper's parameters depends on the number of devices.",
  ),
};

function delayFigure(title: string, early: Setting, late: Setting): Figure {
  const line = (label: string, setting: Setting, mode: "timers" | "release") => ({
    label,
    points: [100, 500, DEVICES, 1_500].map((x) => ({
      x,
      y: delayOf(setting, mode, x, NOT_IN_QUICK),
    })),
  });
  return {
    title,
    x: { label: "Devices" },
    y: { label: "Delay (s)" },
    lines: [
      line("Timers only", early, "timers"),
      line("Release, α = 0.7", late, "release"),
      line("Release, α = 0.5", early, "release"),
    ],
  };
}

const figures = [
  delayFigure("Fig. 3: delay under MM back-off", settings[0], settings[1]),
  delayFigure("Fig. 4: delay under SM back-off", settings[2], settings[3]),
];

export const unlimitedMme: Required<Omit<Suite, "seeds">> = {
  experiments: [...runs.values()],
  rows: [...cuts, growth],
  figures,
};
