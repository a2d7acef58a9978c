import { InputError } from "../../kernel/input-error.js";
import { contains, numberOf, type Experiment, type Paper, type Suite } from "../contract/index.js";

export interface Selection {
  readonly quick?: boolean;
  readonly full?: boolean;
  /** In place of each experiment's own count. */
  readonly seeds?: number;
  /** Patterns for the names of experiments. */
  readonly only?: readonly string[];
}

export async function loadPaper(moduleUrl: string): Promise<Paper> {
  return ((await import(moduleUrl)) as { paper: Paper }).paper;
}

export function suiteOf(paper: Paper, full = false): Suite {
  return full ? (paper.full ?? paper.standard) : paper.standard;
}

/** Throws for a mistake of a paper's author that would otherwise drop, mix up or misjudge rows. */
export function checkSuite({ experiments, rows, figures = [] }: Suite): void {
  const names = new Set<string>();
  for (const { name } of experiments) {
    if (names.has(name)) throw new Error(`two experiments are named ${name}`);
    if (!/^[a-z0-9][a-z0-9.-]*$/.test(name)) {
      throw new Error(`name the experiment "${name}" with a-z, 0-9, . and -`);
    }
    names.add(name);
  }
  const used = [
    ...rows.flatMap((row) => row.ours.experiments),
    ...figures.flatMap((figure) =>
      figure.lines.flatMap((line) => {
        if ("curve" in line) return [line.curve.experiment];
        return "points" in line ? line.points.flatMap((point) => point.y.experiments) : [];
      }),
    ),
  ];
  const missing = used.find((name) => !names.has(name));
  if (missing !== undefined) throw new Error(`${missing} is not among the suite's experiments`);
  for (const { label, published, band = {}, differsBecause } of rows) {
    const number = numberOf(published);
    if (number === undefined || contains(band, number) === (differsBecause === undefined)) continue;
    throw new Error(
      differsBecause === undefined
        ? `the band of "${label}" leaves out the published ${number}: say that it differs`
        : `"${label}" is said to differ, but its band contains the published ${number}`,
    );
  }
}

/** A whole name picks that experiment alone; otherwise any part of a name does, with * for any text. */
function matching(pattern: string, names: readonly string[]): readonly string[] {
  const wanted = pattern.toLowerCase();
  if (names.includes(wanted)) return [wanted];
  return names.filter((name) => {
    let from = 0;
    return wanted.split("*").every((part) => {
      const at = name.indexOf(part, from);
      from = at + part.length;
      return at >= 0;
    });
  });
}

/** How many seeds each chosen experiment of the suites gets. */
export function chooseSeeds(
  suites: readonly Suite[],
  { quick, seeds, only }: Selection,
): Map<Experiment, number> {
  const available = new Map<Experiment, number>();
  for (const suite of suites) {
    for (const experiment of suite.experiments) {
      const own = (experiment.seeds ?? suite.seeds)[quick ? "quick" : "normal"];
      if (own > 0) available.set(experiment, seeds ?? own);
    }
  }
  if (only === undefined) return available;
  const names = [...available.keys()].map(({ name }) => name);
  const chosen = only.flatMap((pattern) => {
    const matches = matching(pattern, names);
    if (matches.length > 0) return matches;
    const kind = quick ? "experiment of a quick run" : "experiment";
    throw new InputError(`--only ${pattern} matches no ${kind}. Choose from: ${names.join(", ")}`);
  });
  return new Map([...available].filter(([{ name }]) => chosen.includes(name)));
}
