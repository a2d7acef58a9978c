import { formatFigure } from "./format.js";
import type { Summary, VariantResult } from "./summary.js";

interface TestCase {
  readonly name: string;
  readonly problem?: { readonly tag: "failure" | "error"; readonly message: string };
}

/** XML 1.0 has no way to write most control characters. */
function escape(text: string): string {
  return text
    .replace(/[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd")
    .replace(/[<>&"'\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function counts(cases: readonly TestCase[]): string {
  const count = (tag: string): number => cases.filter((each) => each.problem?.tag === tag).length;
  return `tests="${cases.length}" failures="${count("failure")}" errors="${count("error")}"`;
}

function suite(name: string, cases: readonly TestCase[], seconds: number): string[] {
  const lines = cases.map(({ name: title, problem }) => {
    const inside = problem ? `<${problem.tag} message="${escape(problem.message)}"/>` : "";
    return `    <testcase classname="${escape(name)}" name="${escape(title)}">${inside}</testcase>`;
  });
  const attributes = `name="${escape(name)}" ${counts(cases)} time="${seconds.toFixed(3)}"`;
  return [`  <testsuite ${attributes}>`, ...lines, "  </testsuite>"];
}

function thresholdCases({ thresholds }: VariantResult): TestCase[] {
  return thresholds.map(({ rule, value, ok }) => {
    const message = value === null ? "nothing was measured" : `was ${formatFigure(value)}`;
    return ok ? { name: rule } : { name: rule, problem: { tag: "failure", message } };
  });
}

/** A suite for each variant and a case for each threshold, and one case for the run itself. */
export function junitXml(summary: Summary): string {
  const message = summary.error ?? (summary.interrupted ? "interrupted" : undefined);
  const ending: TestCase = {
    name: "runs to its end",
    ...(message !== undefined && { problem: { tag: "error", message } }),
  };
  const variants = Object.entries(summary.variants);
  const all = [ending, ...variants.flatMap(([, result]) => thresholdCases(result))];
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="${escape(summary.scenario)}" ${counts(all)}>`,
    ...suite(summary.scenario, [ending], 0),
    ...variants.flatMap(([name, result]) =>
      suite(`${summary.scenario}.${name}`, thresholdCases(result), result.endedAtMs / 1_000),
    ),
    "</testsuites>\n",
  ].join("\n");
}
