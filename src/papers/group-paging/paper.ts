import type { Figure, Paper } from "../contract/index.js";
import { runs } from "./experiments.js";
import { completionByChunk, rows } from "./rows.js";

const mechanisms = [
  { label: "Individual paging", run: runs.individual },
  { label: "Naive group paging", run: runs.naive },
  { label: "Initial back-off", run: runs.backoff },
  { label: "Automatic chunk size", run: runs.auto },
];

const figures: readonly Figure[] = [
  {
    title: "Machines woken",
    x: { label: "Time (s)" },
    y: { label: "Devices a second" },
    lines: mechanisms.map(({ label, run }) => ({ label, curve: run.curve("woken") })),
  },
  {
    title: "Load on random access",
    x: { label: "Time (s)" },
    y: { label: "Preambles a second", log: true },
    lines: mechanisms.map(({ label, run }) => ({ label, curve: run.curve("preambles") })),
  },
  {
    title: "Completion against chunk size",
    x: { label: "Devices in a chunk", log: true },
    y: { label: "Completion (s)" },
    lines: [{ label: "With added delay", points: completionByChunk }],
  },
];

export const paper: Paper = {
  citation:
    "Banerjee et al., Efficient, Adaptive and Scalable Device Activation for M2M Communications",
  standard: { seeds: { normal: 3, quick: 2 }, experiments: Object.values(runs), rows, figures },
};
