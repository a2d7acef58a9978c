import { combine, cutPercent, onEverySeed, type Row, type Suite } from "../contract/index.js";
import { paperRun } from "./experiments.js";

const SPREAD_TIMER = { min: "15min", max: "30min" };
const HALF = { published: "about 50", cut: { min: 49, max: 52 } };
const THIRD = { published: "about 30", cut: { min: 29, max: 32 } };
const SPREAD = { layer: "mm", timer: SPREAD_TIMER, cut: { min: 30, max: 37 } } as const;

const settings = [
  { name: "mm-0.5", section: "MM, α = 0.5", layer: "mm", recoveryS: 900, ...HALF },
  { name: "mm-0.7", section: "MM, α = 0.7", layer: "mm", recoveryS: 1_260, ...THIRD },
  { name: "sm-0.5", section: "SM, α = 0.5", layer: "sm", recoveryS: 1_800, ...HALF },
  { name: "sm-0.7", section: "SM, α = 0.7", layer: "sm", recoveryS: 2_520, ...THIRD },
  {
    name: "spread-15",
    section: "MM, spread timers, recovery at 15 min",
    recoveryS: 900,
    ...SPREAD,
  },
  {
    name: "spread-21",
    section: "MM, spread timers, recovery at 21 min",
    recoveryS: 1_260,
    ...SPREAD,
  },
] as const;

const pairs = settings.map((setting) => ({
  setting,
  timers: paperRun({ ...setting, name: `${setting.name}-timers`, release: false }),
  released: paperRun({ ...setting, name: `${setting.name}-release`, release: true }),
}));

const sizes = [100, 1_500].map((devices) =>
  paperRun({ ...settings[0], name: `mm-0.5-release-n${devices}`, release: true, devices }),
);

const cuts = pairs.flatMap(({ setting, timers, released }): Row[] => [
  { section: setting.section, label: "Delay, timers only (s)", ours: timers.number("delayS") },
  { section: setting.section, label: "Delay with release (s)", ours: released.number("delayS") },
  {
    section: setting.section,
    label: "Cut (%)",
    published: "published" in setting ? setting.published : undefined,
    ours: cutPercent(timers.number("delayS"), released.number("delayS")),
    band: onEverySeed(setting.cut),
  },
]);

const growth: Row = {
  section: "MM, α = 0.5, from 100 to 1,500 devices",
  label: "Rise of the delay with release (%)",
  published: "rises",
  ours: combine(
    sizes.map((size) => size.number("delayS")),
    (few, many) => 100 * (many / few - 1),
  ),
  known: {
    as: "not-reproduced",
    reason: "Nothing in the paper's parameters depends on the number of devices.",
  },
};

export const unlimitedMme: Omit<Suite, "seeds"> = {
  experiments: [...pairs.flatMap(({ timers, released }) => [timers, released]), ...sizes].map(
    (each) => ({ ...each, seeds: { normal: 10, quick: 1 } }),
  ),
  rows: [...cuts, growth],
};
