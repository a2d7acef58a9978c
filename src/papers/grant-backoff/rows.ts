import { BACKOFF_RULES, type BackoffRule } from "../../schemes/grant-time/backoff.js";
import {
  around,
  cutPercent,
  differs,
  greatest,
  inSection,
  least,
  onMean,
  sumOf,
  type Expectation,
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
  published?: readonly number[],
): Row[] {
  return BACKOFF_RULES.map((rule, at) => {
    const row = {
      section: `${section}: ${LABELS[measure]}`,
      label: rule,
      ours: runs[rule].number(measure),
      band: onEverySeed((Array.isArray(ranges) ? ranges[at] : ranges) ?? {}),
    };
    const figure = published?.[at];
    return figure === undefined ? row : { ...row, published: figure };
  });
}

export function lowestGrantRateRow(heading: string, runs: Comparison, min: number): Row {
  return {
    section: `${heading}: ${LABELS.grantRate}`,
    label: "The lowest of these",
    ours: least(valuesOf(runs, "grantRate", BACKOFF_RULES)),
    published: "almost 100",
    band: onEverySeed({ min }),
    note: "Table 2 has 99.996 to 100. Our run is shorter, so a larger share still waits at its end.",
  };
}

export function within(percent: number, centres: readonly number[]): Range[] {
  return centres.map((centre) => around(centre, percent));
}

/** The orderings that hold on every seed. */
export function orderingRows(heading: string, runs: Comparison): Row[] {
  const gap = (name: NumberName, high: readonly BackoffRule[], low: readonly BackoffRule[]) =>
    margin(valuesOf(runs, name, high), valuesOf(runs, name, low));
  const forLoads = (row: (letter: string, name: NumberName) => Row) =>
    Object.entries(LOADS).map(([letter, name]) => row(letter, name));
  const holds = { published: "above 0", band: ABOVE_ZERO };
  const rows: Row[] = [
    ...forLoads((letter, name) => ({
      label: `${letter} of heuristic, less the next highest`,
      ours: gap(name, ["heuristic"], allBut("heuristic")),
      ...holds,
    })),
    ...forLoads((letter, name) => ({
      label: `The next lowest ${letter}, less that of random`,
      ours: gap(name, allBut("random"), ["random"]),
      ...holds,
    })),
    {
      label: "D of random, less the next highest (s)",
      ours: gap("delay", ["random"], allBut("random")),
      ...holds,
    },
    {
      label: "The lower binary D, less the higher Fibonacci D (s)",
      ours: gap("delay", BINARY, FIBONACCI),
      ...holds,
    },
    ...FIBONACCI.map((rule) => ({
      label: `D of ${rule} over that of heuristic`,
      published: "close to 1",
      ours: ratio(runs[rule].number("delay"), runs.heuristic.number("delay")),
      band: onEverySeed({ min: 0.98, max: 1.1 }),
    })),
  ];
  return inSection(`${heading}: orderings`, rows);
}

/** The spread between seeds of Fibonacci's lead over binary, with B = 20. */
const LEAD_SD = { arrivalRate: 0.4, backoffCount: 0.045, mtcLoad: 0.08 };

/** The thesis's finer claims, for 95% load. A single seed may turn some of them round. */
export function claimRows(runs: Comparison): Row[] {
  const delayOf = (rule: BackoffRule) => runs[rule].number("delay");
  const gap = (name: NumberName, high: BackoffRule, low: readonly BackoffRule[]) =>
    margin([runs[high].number(name)], valuesOf(runs, name, low));
  const BOUND = "The most often rejected go first, so few requests ever reach the bound.";
  return inSection("95% load: finer claims", [
    ...Object.entries(LOADS).map(([letter, name]) => ({
      label: `${letter} of fibonacci, less that of binary`,
      ours: gap(name, "fibonacci", ["binary"]),
      published: "above 0",
      band: onMean({ above: 0 }, LEAD_SD[name]),
      note: "Weak evidence: the lead is no larger than the spread between seeds.",
    })),
    {
      label: "Cut in D from bounding binary (%)",
      ours: cutPercent(delayOf("binary"), delayOf("bounded-binary")),
      published: "a small gain",
      band: onMean({ above: 0, max: 10 }, 1),
    },
    {
      label: "Cut in D from bounding fibonacci (%)",
      ours: cutPercent(delayOf("fibonacci"), delayOf("bounded-fibonacci")),
      ...differs("a large gain", onEverySeed({ min: -2, max: 2 }), BOUND),
    },
    {
      label: "The larger gain in G from bounding either (points)",
      ours: greatest([
        gap("grantRate", "bounded-binary", ["binary"]),
        gap("grantRate", "bounded-fibonacci", ["fibonacci"]),
      ]),
      ...differs("a clear gain", onEverySeed({ min: -0.02, max: 0.02 }), BOUND),
    },
    {
      label: "The next lowest D, less that of bounded-fibonacci (s)",
      ours: margin(allBut("bounded-fibonacci").map(delayOf), [delayOf("bounded-fibonacci")]),
      ...differs(
        "above 0",
        onEverySeed({ min: -0.25, max: 0 }),
        "The heuristic never leaves a place empty while a request waits, so no rule has a lower mean delay unless it drops requests.",
      ),
    },
    {
      label: "G of random, less the next highest (points)",
      ours: gap("grantRate", "random", allBut("random")),
      ...differs(
        "above 0",
        onEverySeed({ min: -0.3, max: 0 }),
        "The shortfall in G is requests that still wait when the run ends, and random keeps the most waiting.",
      ),
    },
  ]);
}

const SAME = 1.1;
export const ALIKE: Expectation = { published: "almost 1", band: onEverySeed({ max: SAME }) };
export const APART: Expectation = {
  published: "clearly above 1",
  band: onMean({ above: SAME }, 0.05),
};

/** The thesis has this ordering from 85% load on, where a few seeds cannot judge it. */
export function leadRow(section: string, runs: Comparison): Row {
  return {
    section,
    label: "L of fibonacci, less that of binary",
    ours: margin([runs.fibonacci.number("mtcLoad")], [runs.binary.number("mtcLoad")]),
    note: "The thesis has it above 0. At this load its sign depends on the seed.",
  };
}

export function spreadRow(section: string, runs: Comparison, expected: Expectation): Row {
  const loads = valuesOf(runs, "mtcLoad", BACKOFF_RULES);
  const ours = ratio(greatest(loads), least(loads));
  return { section, label: "The highest MTC load L over the lowest", ours, ...expected };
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
    ours: sumOf(runs.map((run) => run.number(name))),
    band: onEverySeed({ max: 0 }),
  }));
}
