import { z } from "zod";
import { parseDurationMs, parseRatePerSecond } from "../kernel/units.js";
import type { Scheme } from "../nodes/hooks/scheme.js";
import { limits } from "./limits.js";
import type { Threshold } from "./plan.js";
import {
  UNSEEN_FROM_OUTSIDE,
  figuresIn,
  type Measure,
  type Shape,
  variantSchema,
} from "./result-shape.js";
import type { Field } from "./source/field.js";
import { show, suggest } from "./source/suggest.js";
import { BACK_ENDS, type BackEndName, UE_PROCEDURES } from "../nodes/settings.js";
import { STEPS } from "../nodes/common/procedure-steps.js";
import { groupWindowsOf, type RunTimes, splitWindow, whyNoWindow } from "./threshold-windows.js";

/** What a variant's result will hold. A part that is not known has errors of its own. */
export interface ResultParts extends RunTimes {
  readonly groups: readonly string[] | undefined;
  readonly nodes: readonly string[] | undefined;
  readonly mmes: readonly string[] | undefined;
  readonly schemes: readonly Scheme[] | undefined;
  readonly isExternal?: boolean;
  readonly isShielded: boolean;
  readonly backEnds: readonly BackEndName[];
}

const EXAMPLE = "groups.phones.successRate > 99%";
const EXPECTED = `expected a path, a comparison and a value, such as ${EXAMPLE}`;
const RULE = /^([^<>=!]+)(<=|>=|==|!=|<|>)([^<>=!]+)$/;

export const thresholdSchema = z.string({ error: EXPECTED }).max(500);

const WANTED: Readonly<Record<Measure, string>> = {
  count: "a number of 0 or more, with no unit",
  share: "a share from 0 to 1, or from 0% to 100%",
  ms: "a duration such as 250ms",
  seconds: "a duration such as 10s",
  number: "a number",
  boolean: "true or false",
};

/** A scheme's figure says its unit in its name, as every figure of the result does. */
function measureOfFigure(name: string): Measure {
  if (name.endsWith("Ms")) return "ms";
  return name.endsWith("Seconds") ? "seconds" : "number";
}

/** A verdict is on what was measured, never on how the run might have gone on. */
const JUDGED = variantSchema.unwrap().omit({ continuation: true });

function shapeOf({ groups = [], nodes = [], mmes = [], schemes = [] }: ResultParts): Shape {
  const figuresOf = ({ figures = {} }: Scheme): Shape =>
    Object.fromEntries(Object.keys(figures).map((name) => [name, measureOfFigure(name)]));
  return {
    ...(figuresIn(JUDGED, {
      groups,
      mmes,
      nodes,
      procedures: UE_PROCEDURES,
      steps: STEPS,
    }) as Shape),
    schemes: Object.fromEntries(schemes.map((scheme) => [scheme.name, figuresOf(scheme)])),
  };
}

interface Figure {
  readonly path: readonly string[];
  readonly measure: Measure;
}

/** The figures that `steps` name, several where one is `*`, or what is wrong with them. */
function follow(shape: Shape | Measure, steps: string[], path: string[]): Figure[] | string {
  const [step, ...rest] = steps;
  const here = path.join(".") || "the result";
  if (typeof shape === "string") {
    if (step === undefined) return [{ path, measure: shape }];
    return `${here} is a single figure; remove .${steps.join(".")}`;
  }
  const keys = Object.keys(shape);
  if (step === undefined) return `${here} is not a figure; add one of .${keys.join(", .")}`;
  const isWildcard = step === "*" && path.length === 1 && /^(groups|mmes|nodes)$/.test(here);
  const chosen = Object.entries(shape).filter(([key]) => isWildcard || key === step);
  if (chosen.length === 0) return `${here} has no ${show(step)}; ${suggest(step, keys)}`;
  const found = chosen.map(([key, inner]) => follow(inner, rest, [...path, key]));
  return found.find((one) => typeof one === "string") ?? (found.flat() as Figure[]);
}

function valueOf(text: string, { path, measure }: Figure): number | boolean | undefined {
  if (measure === "boolean") return /^(true|false)$/.test(text) ? text === "true" : undefined;
  const [, amount, percent] = /^(-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?) *(%?)$/i.exec(text) ?? [];
  const name = path.at(-1) ?? "";
  let value = Number(amount);
  if (percent) {
    if (measure !== "share" && measure !== "number") return undefined;
    if (name.includes("Mb")) return undefined;
    if (!name.endsWith("Percent")) value = Number((value / 100).toPrecision(15));
  } else if (amount === undefined) {
    if (measure === "ms") return parseDurationMs(text);
    if (measure === "seconds") value = (parseDurationMs(text) ?? NaN) / 1_000;
    if (name.endsWith("PerSecond")) return parseRatePerSecond(text);
  }
  const isInRange = measure === "number" || (value >= 0 && (measure !== "share" || value <= 1));
  return Number.isFinite(value) && isInRange ? value : undefined;
}

function whyNeverTrue({ comparison, value }: Threshold, measure: Measure): string | undefined {
  if (measure === "boolean" && !comparison.match(/==|!=/)) return "compare it with == or !=";
  if (measure !== "number" && comparison === "<" && value === 0) {
    return "it can never be below 0; use == 0";
  }
  if (measure === "share" && comparison === ">" && value === 1) {
    return "it can never be above 100%; use == 100%";
  }
  return undefined;
}

function whyNeverMeasured(
  path: readonly string[],
  { isExternal, isShielded, backEnds }: ResultParts,
): string | undefined {
  if (path[0] === "shield" && !isShielded) return "needs shield: {} in this variant";
  const absent = BACK_ENDS.find((name) => name === path[0] && !backEnds.includes(name));
  if (absent !== undefined) return `needs ${absent}: {} in this variant`;
  if (!isExternal) {
    return path[0] === "externalMme" ? "needs mme.address; remove the threshold" : undefined;
  }
  const isInside = /^mmes?$/.test(path[0] ?? "") && UNSEEN_FROM_OUTSIDE.includes(path.at(-1) ?? "");
  return isInside
    ? "cannot be measured from outside an external MME; judge groups, procedures or mme.dropped"
    : undefined;
}

function readThreshold(field: Field, parts: ResultParts, shape: Shape): Threshold[] {
  const rule = field.parse(thresholdSchema)?.trim();
  if (rule === undefined) return [];
  const [, left, comparison, end = ""] = RULE.exec(rule) ?? [];
  if (left === undefined) {
    field.error(`${EXPECTED}, not ${show(rule)}; the comparisons are < <= > >= == !=`);
    return [];
  }
  if (left.trim() === "fidelity.twin") {
    field.error(
      "fidelity.twin is a word, not a figure; write fidelity.ok == true, which fails when the twin differs",
    );
    return [];
  }
  const split = splitWindow(end.trim());
  if (typeof split === "string") {
    field.error(split);
    return [];
  }
  const { value: right, window } = split;
  const steps = left.trim().split(".");
  if (Object.entries(parts).some(([part, known]) => part === steps[0] && !known)) return [];
  const figures = follow(shape, steps, []);
  if (typeof figures === "string") {
    field.error(figures);
    return [];
  }
  return figures.flatMap((figure) => {
    const { path, measure } = figure;
    const whyUnknown =
      whyNeverMeasured(path, parts) ?? (window && whyNoWindow(path, window, parts));
    if (whyUnknown !== undefined) field.error(`${left.trim()} ${whyUnknown}`);
    const value = valueOf(right.trim(), figure);
    if (value === undefined) {
      field.error(`${left.trim()} takes ${WANTED[measure]}, not ${show(right.trim())}`);
      return [];
    }
    const threshold = {
      rule: rule.replace("*", () => path[1] ?? ""),
      path,
      comparison: comparison as Threshold["comparison"],
      value,
      ...(window && { window }),
    };
    const reason = whyNeverTrue(threshold, measure);
    if (reason !== undefined) field.error(`${left.trim()}: ${reason}`);
    return [threshold];
  });
}

export function planThresholds(list: Field, parts: ResultParts): Threshold[] {
  const shape = shapeOf(parts);
  const thresholds = list
    .children("list", limits.thresholds)
    .flatMap((field) => readThreshold(field, parts, shape));
  if (groupWindowsOf(thresholds).length > limits.groupWindows) {
    list.error(`name more than ${limits.groupWindows} pairs of a group and a window; use fewer`);
  }
  return thresholds;
}
