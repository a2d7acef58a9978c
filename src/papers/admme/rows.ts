import {
  onEverySeed,
  type Figure,
  type Published,
  type Range,
  type Row,
} from "../contract/index.js";
import type { FigureName, Trial } from "./experiments.js";

export const LABELS: Record<FigureName, string> = {
  switchPercent: "Switches (% of UEs a period)",
  rttMs: "RTT (ms)",
  responseMs: "Response time (ms)",
  fairness: "Fairness",
  activity: "Activity",
  loadMax: "Largest load (UEs)",
};

export interface Block {
  readonly section: string;
  readonly trial: Trial;
  readonly when?: "early" | "last";
  readonly bands?: Partial<Record<FigureName, Range>>;
  /** For figures that have a band. */
  readonly published?: Partial<Record<FigureName, Published>>;
  /** All by default. */
  readonly figures?: readonly FigureName[];
}

export function rowsOf(block: Block): Row[] {
  const { section, trial, when = "last", bands, published } = block;
  return (block.figures ?? (Object.keys(LABELS) as FigureName[])).map((figure) => {
    const row = { section, label: LABELS[figure], ours: trial.number(`${when}.${figure}`) };
    const [range, said] = [bands?.[figure], published?.[figure]];
    if (range === undefined) return row;
    const banded = { ...row, band: onEverySeed(range) };
    return said === undefined ? banded : { ...banded, published: said };
  });
}

export function chartsOf(subject: string, trials: Readonly<Record<string, Trial>>): Figure[] {
  const charts = [
    ["switches", "Switches", LABELS.switchPercent],
    ["rtt", "RTT", LABELS.rttMs],
    ["fairness", "Fairness", LABELS.fairness],
  ] as const;
  return charts.map(([curve, title, unit]) => ({
    title: `${title}: ${subject}`,
    x: { label: "Update periods" },
    y: { label: unit },
    lines: Object.entries(trials).map(([label, trial]) => ({ label, curve: trial.curve(curve) })),
  }));
}
