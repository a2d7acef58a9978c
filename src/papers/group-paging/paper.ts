import type { Figure, Paper } from "../contract/index.js";
import { bySize, experiments, finelySampled, runs } from "./experiments.js";
import { completionByChunk, rows } from "./rows.js";

const mechanisms = [
  { label: "Individual paging", run: runs.individual },
  { label: "Naive group paging", run: runs.naive },
  { label: "Initial back-off", run: runs.backoff },
  { label: "Automatic chunk size", run: runs.auto },
];

const wholeGroup = [
  { label: "Naive group paging", key: "naive" },
  { label: "Initial back-off", key: "backoff" },
] as const;

const figures: readonly Figure[] = [
  {
    title: "Fig. 5b: access failure against the size of the group",
    x: { label: "Machines", log: true },
    y: { label: "Machine access failure (%)" },
    lines: [
      ...wholeGroup.map(({ label, key }) => ({
        label,
        points: bySize.map((size) => ({
          x: size.machines,
          y: size[key].number("machineAccessFailure"),
        })),
      })),
      { label: "Published, naive", published: { x: [2_000, 30_000], y: [40, 95] } },
      { label: "Published, initial back-off", published: { x: [30_000], y: [0.57] } },
    ],
  },
  {
    title: "Fig. 5c: the distribution of retransmissions",
    note: "Of the accesses that got a grant.",
    x: { label: "Retransmissions" },
    y: { label: "Cumulative share (%)" },
    lines: wholeGroup.flatMap(({ label, key }) => [
      { label: `${label}, machines`, curve: runs[key].curve("machineRetransmissions") },
      { label: `${label}, phones`, curve: runs[key].curve("phoneRetransmissions") },
    ]),
  },
  {
    title: "Fig. 8: the automatic chunk size over time",
    x: { label: "Time since the first trigger (s)", log: true },
    y: { label: "Devices in a chunk" },
    lines: finelySampled.map(({ machines, run }) => ({
      label: `${machines.toLocaleString("en")} machines`,
      curve: run.curve("chunkSize"),
    })),
  },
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
    title: "Fig. 6c: completion against chunk size",
    x: { label: "Devices in a chunk", log: true },
    y: { label: "Completion (s)" },
    lines: [{ label: "With added delay", points: completionByChunk }],
  },
];

export const paper: Paper = {
  citation:
    "Banerjee et al., Efficient, Adaptive and Scalable Device Activation for M2M Communications",
  standard: { seeds: { normal: 3, quick: 2 }, experiments, rows, figures },
};
