import type { Axis } from "../results/report/page.js";

const WORDS: readonly (readonly [path: RegExp, title: string, axis: string])[] = [
  [/^groups\.(.+)\.successRate$/, "Success rate of $1", "Share of requests"],
  [/^groups\.(.+)\.latencyMs\.(\w+)$/, "Latency of $1, $2", "Latency (ms)"],
  [/^groups\.(.+)\.(succeeded|failed|skipped|pending)$/, "Requests of $1: $2", "Requests"],
  [/^mme\.(received|served|rejected|dropped)$/, "Requests that the MME $1", "Requests"],
  [/^mme\.queueWaitMs\.(\w+)$/, "Wait in the MME's queue, $1", "Wait (ms)"],
  [/^mme\.queueMax$/, "Longest queue at the MME", "Messages"],
  [/^mme\.utilisation$/, "Time that the MME was busy", "Share of the run"],
  [/^radio\.preambles$/, "Preambles sent", "Preambles"],
];

/** A chart's title and y axis for a figure of a result. One with no words goes by its path. */
export function wordsFor(figure: string): { title: string; y: Axis } {
  const [path, title, label] = WORDS.find(([pattern]) => pattern.test(figure)) ?? [];
  return {
    title: path && title ? figure.replace(path, title) : figure,
    // A success rate differs in its second or third digit, which an axis from zero would hide.
    y: { label: label ?? figure, tight: figure.endsWith(".successRate") },
  };
}
