import type { Figure, Paper } from "../contract/index.js";
import { aloneExperiments, aloneFigure, aloneRows } from "./class-one-alone.js";
import { errorStudy, main, type TwoCells } from "./experiments.js";
import { furtherRows, paperRows } from "./rows.js";
import { signallingRows } from "./signalling.js";

type Runs = Readonly<Record<string, TwoCells>>;

const SUBJECTS = {
  classOneCell1: ["Class I in cell 1", "Successes a frame"],
  classOneCell2: ["Class I in cell 2", "Successes a frame"],
  classTwoCell1: ["Class II in cell 1", "Successes a frame"],
  classTwoCell2: ["Class II in cell 2", "Successes a frame"],
  queue: ["the MME's queue", "Requests waiting"],
  controlMessages: ["feedback and barring updates", "Messages a frame"],
  controlMessagesAndRejects: ["the same with RRC rejects", "Messages a frame"],
} as const;

function figuresOf(title: string, runs: Runs, ...curves: (keyof typeof SUBJECTS)[]): Figure[] {
  return curves.map((curve) => ({
    title: `${title}: ${SUBJECTS[curve][0]}`,
    x: { label: "Time (s)" },
    y: { label: SUBJECTS[curve][1] },
    lines: Object.entries(runs).map(([label, run]) => ({ label, curve: run.curve(curve) })),
  }));
}

const schemes = { "RAN-only": main.ranOnly, "CN-only": main.cnOnly, Joint: main.joint };
const estimates = {
  "No error": errorStudy.none,
  "Half estimated": errorStudy.under,
  "1.5 times estimated": errorStudy.over,
};
const feedback = { "No error": errorStudy.none, "40% flipped": errorStudy.flipped };
const baselines = {
  Joint: main.joint,
  "No control": main.noControl,
  "Overload Start": main.startStop,
  "Overload Start and barring": main.startStopBarred,
};

export const paper: Paper = {
  citation:
    "Alavikia and Ghasemi, Overload Control in the Network Domain of LTE/LTE-A Based Machine Type Communications",
  standard: {
    seeds: { normal: 5, quick: 2 },
    experiments: [...Object.values(main), ...Object.values(errorStudy), ...aloneExperiments],
    rows: [...aloneRows, ...paperRows, ...signallingRows, ...furtherRows],
    figures: [
      aloneFigure,
      ...figuresOf("Fig. 7", schemes, "classOneCell1", "classOneCell2"),
      ...figuresOf("Fig. 8", schemes, "queue"),
      ...figuresOf("Fig. 9, both bursts at 0 s", { Joint: main.together }, "queue"),
      ...figuresOf("Fig. 10", schemes, "classTwoCell1", "classTwoCell2"),
      ...figuresOf(
        "Fig. 11, wrong estimates",
        estimates,
        "classOneCell1",
        "classTwoCell1",
        "queue",
      ),
      ...figuresOf("Fig. 12, feedback errors", feedback, "classOneCell1", "classTwoCell1", "queue"),
      ...figuresOf("Table 1, signalling", schemes, "controlMessages", "controlMessagesAndRejects"),
      ...figuresOf("Baselines", baselines, "classOneCell1", "queue"),
    ],
  },
};
