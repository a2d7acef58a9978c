import {
  cutPercent,
  differs,
  greatest,
  onEverySeed,
  rises,
  type Quantity,
  type Range,
  type Row,
  type Suite,
} from "../contract/index.js";
import { CAPACITY, stormRun, type Storm, type StormRun } from "./experiments.js";

const LABELS = {
  windowS: "Window W (s)",
  releases: "Releases",
  peak: "Peak (requests/s)",
  againPercent: "Rejected again (%)",
  phoneWaitS: "Phones' longest wait (s)",
  delayS: "Delay (s)",
  cut: "Cut (%)",
};

type Shown = Partial<Record<keyof typeof LABELS, Range | "shown">>;

const FEW_SEEDS = { normal: 3, quick: 0 };
const LOSS =
  "The paper's MME has no limit. A finite one with a short queue rejects most of 1,000 returning devices again, which makes the delay longer.";

export function finiteMme(continuous: boolean): Required<Omit<Suite, "seeds">> {
  const experiments: Storm[] = [];
  const storm = (run: StormRun): Storm => {
    const made = stormRun({ ...run, name: `storm-${run.name}` }, continuous);
    experiments.push(made);
    return made;
  };
  // Timers of 30 min outlast either recovery, so this one run serves both.
  const timers = storm({ name: "timers" });
  const cutOf = (run: Storm): Quantity => cutPercent(timers.number("delayS"), run.number("delayS"));
  const rowsOf = (section: string, run: Storm, shown: Shown): Row[] =>
    (Object.keys(LABELS) as (keyof Shown)[]).flatMap((name) => {
      const range = shown[name];
      if (range === undefined) return [];
      const band = range === "shown" ? undefined : onEverySeed(range);
      const ours = name === "cut" ? cutOf(run) : run.number(name);
      return { section, label: LABELS[name], band, ours };
    });
  /** For a release as published, whose cut turns into a loss. */
  const withLoss = (
    section: string,
    run: Storm,
    shown: Shown,
    about: number,
    loss: Range,
  ): Row[] => [
    ...rowsOf(section, run, shown),
    {
      section,
      label: LABELS.cut,
      ours: cutOf(run),
      ...differs({ about }, onEverySeed(loss), LOSS),
    },
  ];

  const once = storm({ name: "unpaced", window: 0 });
  const again = storm({ name: "unpaced-again", window: 0, again: true });
  const paced = storm({ name: "paced", window: "given-load" });
  const swept = [2, 5, 10, 60].map((x) => ({ x, run: storm({ name: `window-${x}`, window: x }) }));
  const byWindow = [{ x: 0, run: once }, { x: 17, run: paced }, ...swept].sort((a, b) => a.x - b.x);
  const pacedBands = { peak: { max: 1.3 * CAPACITY }, againPercent: { max: 1 } };

  const rows: Row[] = [
    ...rowsOf("Storm, timers only", timers, {
      peak: { below: CAPACITY },
      againPercent: { max: 0 },
      phoneWaitS: "shown",
      delayS: "shown",
    }),
    ...withLoss(
      "Storm, un-paced, released once",
      once,
      {
        peak: { above: 3 * CAPACITY },
        againPercent: { min: 50, max: 75 },
        phoneWaitS: "shown",
        delayS: "shown",
      },
      50,
      { min: -45, below: -15 },
    ),
    ...rowsOf("Storm, un-paced, released again after 10 quiet seconds", again, {
      releases: { min: 2 },
      peak: "shown",
      againPercent: "shown",
      phoneWaitS: "shown",
      cut: { min: 48, max: 51 },
    }),
    ...rowsOf(
      "Storm, un-paced, a queue of 10 s",
      storm({ name: "unpaced-deep", window: 0, queueWaitS: 10 }),
      { peak: "shown", againPercent: "shown", phoneWaitS: { min: 3, max: 5 }, cut: "shown" },
    ),
    ...rowsOf("Storm, paced", paced, {
      ...pacedBands,
      windowS: "shown",
      phoneWaitS: { below: 0.5 },
      delayS: "shown",
      cut: { min: 48, max: 51 },
    }),
    ...rowsOf(
      "Storm, paced, the MME not told the normal load",
      storm({ name: "paced-untold", window: "measured-load", again: true, seeds: FEW_SEEDS }),
      { windowS: "shown", againPercent: "shown", cut: "shown" },
    ),
    ...withLoss(
      "Storm, α = 0.7, un-paced, released once",
      storm({ name: "0.7-unpaced", alpha: 0.7, window: 0 }),
      { againPercent: "shown" },
      30,
      { min: -65, below: -30 },
    ),
    ...rowsOf(
      "Storm, α = 0.7, paced",
      storm({ name: "0.7-paced", alpha: 0.7, window: "given-load" }),
      { peak: "shown", againPercent: "shown", cut: { min: 28, max: 31 } },
    ),
    ...swept.flatMap(({ x, run }) =>
      rowsOf(`Storm, W = ${x} s`, run, {
        againPercent: x >= 10 ? { max: 1 } : "shown",
        cut: "shown",
      }),
    ),
    {
      section: "Storm, W from 0 to 60 s",
      label: "Greatest rise of the share rejected again (points)",
      ours: greatest(rises(byWindow.map(({ run }) => run.number("againPercent")))),
      band: onEverySeed({ max: 0 }),
    },
    ...[
      { label: "Un-paced", name: "unpaced", window: 0, sizes: [250, 500] },
      { label: "Paced", name: "paced", window: "given-load" as const, sizes: [100, 500, 1_500] },
    ].flatMap(({ label, name, window, sizes }) =>
      sizes.map((devices) => ({
        section: "Storm, other numbers of devices",
        label: `${label}, ${devices.toLocaleString("en")} devices: delay (s)`,
        ours: storm({ name: `${name}-n${devices}`, window, devices, seeds: FEW_SEEDS }).number(
          "delayS",
        ),
      })),
    ),
  ];

  const figures = [
    {
      title: "Requests reaching the MME, whose capacity is 200/s",
      x: { label: "Time since the first devices may return (s)" },
      y: { label: "Requests a second" },
      lines: [
        { label: "Timers only", curve: timers.curve("received") },
        { label: "Un-paced, released again", curve: again.curve("received") },
        { label: "Paced", curve: paced.curve("received") },
      ],
    },
    {
      title: "What the window buys",
      x: { label: LABELS.windowS },
      y: { label: "Percent" },
      lines: [
        { label: "Cut in delay", points: byWindow.map(({ x, run }) => ({ x, y: cutOf(run) })) },
        {
          label: "Rejected again",
          points: byWindow.map(({ x, run }) => ({ x, y: run.number("againPercent") })),
        },
      ],
    },
  ];
  return { experiments, rows, figures };
}
