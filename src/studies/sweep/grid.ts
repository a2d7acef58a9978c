import { InputError } from "../../kernel/input-error.js";

export const POINTS_MAX = 1_000;
export const RUNS_MAX = 20_000;

/** One `--vary`. The values are YAML, as `--set` takes them. */
export interface Axis {
  readonly path: string;
  readonly values: readonly string[];
}

/** Commas inside brackets, braces or quotes belong to a value. */
function splitValues(text: string): string[] {
  const values: string[] = [];
  let [from, depth] = [0, 0];
  for (const { 0: token, index } of text.matchAll(/"(?:\\.|[^"\\])*"|'[^']*'|[[\]{},]/g)) {
    if (token === "[" || token === "{") depth++;
    else if (token === "]" || token === "}") depth--;
    else if (token === "," && depth === 0) {
      values.push(text.slice(from, index));
      from = index + 1;
    }
  }
  return [...values, text.slice(from)].map((value) => value.trim());
}

function repeatIn(items: readonly string[]): string | undefined {
  const seen = new Set<string>();
  return items.find((item) => seen.size === seen.add(item).size);
}

function parseAxis(text: string): Axis {
  const [, path, list] = /^\s*([^=\s][^=]*?)\s*=(.*)$/s.exec(text) ?? [];
  if (path === undefined || list === undefined) {
    throw new InputError(`--vary ${text}: write PATH=A,B,C, as in mme.capacity=500/s,1000/s`);
  }
  const values = splitValues(list);
  if (values.includes("")) throw new InputError(`--vary ${text}: a value is empty`);
  const repeat = repeatIn(values);
  if (repeat !== undefined) throw new InputError(`--vary ${path}: ${repeat} is listed twice`);
  return { path, values };
}

export function parseAxes(vary: readonly string[]): Axis[] {
  const axes = vary.map(parseAxis);
  const points = axes.reduce((count, { values }) => count * values.length, 1);
  if (points > POINTS_MAX) {
    throw new InputError(`the grid has ${points} points, and ${POINTS_MAX} is the most: split it`);
  }
  return axes;
}

/** Every combination, as a value for each axis. The last axis changes fastest. */
export function gridOf(axes: readonly Axis[]): string[][] {
  return axes.reduce<string[][]>(
    (points, { values }) => points.flatMap((point) => values.map((value) => [...point, value])),
    [[]],
  );
}
