import { BACKOFF_RULES, type BackoffRule } from "../../schemes/grant-time/backoff.js";
import {
  around,
  combine,
  cutPercent,
  margin,
  onEverySeed,
  ratio,
  type Quantity,
  type Range,
  type Row,
} from "../contract/index.js";
import type { Comparison, NumberName, OrderComparison, Run } from "./experiments.js";

export const LABELS = {
  arrivalRate: "Arrival rate R (/s)",
  backoffCount: "Back-off count C",
  mtcLoad: "MTC load L",
  delay: "Grant delay D (s)",
  totalLoad: "Total load U (%)",
  grantRate: "Grant rate G (%)",
} as const;
export type Measure = keyof typeof LABELS;

const FITTED = "The phones' distribution, and where the back-off series start";
const LOADS = { R: "arrivalRate", C: "backoffCount", L: "mtcLoad" } as const;
const BINARY = ["binary", "bounded-binary"] as const;
const FIBONACCI = ["fibonacci", "bounded-fibonacci"] as const;
const ABOVE_ZERO = onEverySeed({ above: 0 });

const allBut = (rule: BackoffRule) => BACKOFF_RULES.filter((each) => each !== rule);

function valuesOf(runs: Comparison, name: NumberName, rules: readonly BackoffRule[]): Quantity[] {
  return rules.map((rule) => runs[rule].number(name));
}

/** A row for each rule. `ranges` is one for all, or one for each in the order of the rules. */
export function ruleRows(
  section: string,
  runs: Comparison,
  measure: Measure,
  ranges: Range | Range[],
  published?: string | readonly number[],
): Row[] {
  return BACKOFF_RULES.map((rule, at) => ({
    section: `${section}: ${LABELS[measure]}`,
    label: rule,
    published: typeof published === "object" ? published[at] : published,
    ours: runs[rule].number(measure),
    band: onEverySeed((Array.isArray(ranges) ? ranges[at] : ranges) ?? {}),
    fitted: FITTED,
  }));
}

export function within(percent: number, centres: readonly number[]): Range[] {
  return centres.map((centre) => around(centre, percent));
}

/** O1 to O5, and the finer orderings, which a single seed may turn round. */
export function orderingRows(heading: string, runs: Comparison): Row[] {
  const gap = (name: NumberName, high: readonly BackoffRule[], low: readonly BackoffRule[]) =>
    margin(valuesOf(runs, name, high), valuesOf(runs, name, low));
  const forLoads = (row: (letter: string, name: NumberName) => Row) =>
    Object.entries(LOADS).map(([letter, name]) => row(letter, name));
  const holds = { published: "above 0", band: ABOVE_ZERO };
  const rows: Row[] = [
    ...forLoads((letter, name) => ({
      label: `O1: ${letter} of heuristic, less the next highest`,
      ours: gap(name, ["heuristic"], allBut("heuristic")),
      ...holds,
    })),
    ...forLoads((letter, name) => ({
      label: `O2: the next lowest ${letter}, less that of random`,
      ours: gap(name, allBut("random"), ["random"]),
      ...holds,
    })),
    {
      label: "O3: D of random, less the next highest (s)",
      ours: gap("delay", ["random"], allBut("random")),
      ...holds,
    },
    {
      label: "O4: the lower binary D, less the higher Fibonacci D (s)",
      ours: gap("delay", BINARY, FIBONACCI),
      ...holds,
    },
    ...FIBONACCI.map((rule) => ({
      label: `O5: D of ${rule} over that of heuristic`,
      published: "close to 1",
      ours: ratio(runs[rule].number("delay"), runs.heuristic.number("delay")),
      band: onEverySeed({ min: 0.98, max: 1.1 }),
    })),
    ...forLoads((letter, name) => ({
      label: `${letter} of fibonacci, less that of binary`,
      published: "above 0",
      ours: gap(name, ["fibonacci"], ["binary"]),
    })),
  ];
  return rows.map((row) => ({ ...row, section: `${heading}: orderings`, fitted: FITTED }));
}

/** What the thesis claims and no faithful run shows. */
export function claimRows(runs: Comparison): Row[] {
  const delayOf = (rule: BackoffRule) => runs[rule].number("delay");
  const section = "Claims of the thesis that do not reproduce";
  return [
    {
      section,
      label: "The next lowest D, less that of bounded-fibonacci (s)",
      published: "above 0",
      ours: margin(allBut("bounded-fibonacci").map(delayOf), [delayOf("bounded-fibonacci")]),
      band: ABOVE_ZERO,
      known: {
        as: "not-reproduced",
        reason:
          "The heuristic never leaves a place empty while a request waits, so no rule has a lower mean delay unless it drops requests.",
      },
    },
    {
      section,
      label: "G of random, less the next highest (points)",
      published: "above 0",
      ours: margin(
        valuesOf(runs, "grantRate", ["random"]),
        valuesOf(runs, "grantRate", allBut("random")),
      ),
      band: ABOVE_ZERO,
      known: {
        as: "not-reproduced",
        reason:
          "The shortfall in G is requests that still wait when the run ends, and random keeps the most waiting.",
      },
    },
    ...(["binary", "fibonacci"] as const).map((rule) => ({
      section,
      label: `Cut in D from bounding ${rule} (%)`,
      published: "a clear gain",
      ours: cutPercent(delayOf(rule), delayOf(`bounded-${rule}`)),
      note: "The most often rejected go first, so few requests ever reach the bound.",
    })),
  ];
}

export function spreadRow(section: string, runs: Comparison): Row {
  return {
    section,
    label: "The highest MTC load L over the lowest",
    published: "almost 1",
    ours: combine(
      valuesOf(runs, "mtcLoad", BACKOFF_RULES),
      (...values) => Math.max(...values) / Math.min(...values),
    ),
    band: onEverySeed({ max: 1.1 }),
  };
}

export function deadlineRows({ backoff, deadlines, byCount, byDeadline }: OrderComparison): Row[] {
  const times = deadlines === "mixed" ? "10 s and 600 s" : "30 s";
  const section = `Deadline priority: ${backoff}, deadlines of ${times}`;
  const [before, after] = [byCount.number("abandoned"), byDeadline.number("abandoned")];
  const mustHalve = backoff === "bounded-fibonacci" && deadlines === "mixed";
  return [
    { section, label: "Abandoned, in order of count (%)", ours: before },
    { section, label: "Abandoned, in order of deadline (%)", ours: after },
    {
      section,
      label: "Cut (%)",
      ours: cutPercent(before, after),
      band: mustHalve ? onEverySeed({ min: 50 }) : undefined,
    },
  ];
}

/** Either would distort every other figure. */
export function soundnessRows(heading: string, runs: readonly Run[]): Row[] {
  const checks = { lateRetries: "Late retries", skipped: "Requests that found no free device" };
  return (["lateRetries", "skipped"] as const).map((name) => ({
    section: `${heading}: checks`,
    label: checks[name],
    ours: combine(
      runs.map((run) => run.number(name)),
      (...counts) => counts.reduce((sum, count) => sum + count),
    ),
    band: onEverySeed({ max: 0 }),
  }));
}
