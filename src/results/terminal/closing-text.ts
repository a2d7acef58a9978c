import { formatDuration } from "../../kernel/units.js";
import { formatCount, formatFigure, formatMs } from "../format.js";
import { FAILURE_REASONS, type Summary, type VariantResult } from "../summary.js";
import { CONTINUED, type NamedResults, resultTable } from "./result-table.js";
import { type Colours, wrap } from "./style.js";
import { LOST_MESSAGES } from "../lost-messages.js";
import { findingsOf } from "../findings.js";
import { schemeFigureText } from "../scheme-figure-text.js";

const INDENT = "      ";

function block(title: string, lines: readonly string[], colours: Colours): string[] {
  return lines.length === 0 ? [] : [[colours.bold(title), ...lines].join("\n")];
}

function perVariant(
  results: NamedResults,
  linesOf: (result: VariantResult, variant: string) => string[],
): string[] {
  return results.flatMap(([variant, result]) =>
    linesOf(result, variant).map((line) => wrap(`  ${variant}: ${line}`, INDENT)),
  );
}

function failures({ groups }: VariantResult): string[] {
  const parts = Object.entries(groups).flatMap(([name, group]) => {
    const reasons = FAILURE_REASONS.filter((reason) => group.failures[reason] > 0);
    const counts = reasons.map((reason) => `${formatCount(group.failures[reason])} ${reason}`);
    return counts.length === 0 ? [] : [`${name} ${counts.join(", ")}`];
  });
  return parts.length === 0 ? [] : [parts.join("; ")];
}

function pending({ groups, endedAtMs, continuation }: VariantResult): string[] {
  const counts = Object.entries(groups).flatMap(([name, group]) =>
    group.pending > 0 ? [`${name} ${formatCount(group.pending)}`] : [],
  );
  if (counts.length === 0) return [];
  const continued = continuation ? `; continued to ${formatMs(continuation.endedAtMs)}` : "";
  return [`${counts.join(", ")} at ${formatMs(endedAtMs)}${continued}`];
}

function pendingLines(summary: Summary, results: NamedResults): string[] {
  const lines = perVariant(results, pending);
  if (lines.length === 0 || summary.interrupted) return lines;
  const advice = results.some(([, { continuation }]) => continuation !== undefined)
    ? `${CONTINUED} is not live: it is the same variant in virtual time, with a longer drain.`
    : "To see how they end, give the scenario a longer drain.";
  return [...lines, `  ${advice}`];
}

function steps({ externalMme, procedures = {} }: VariantResult): string[] {
  return Object.entries(externalMme ? procedures : {}).flatMap(([name, procedure]) => {
    const waits = Object.entries(procedure.steps).map(
      ([step, { latencyMs }]) => `${step} ${formatMs(latencyMs.p50)}, ${formatMs(latencyMs.p99)}`,
    );
    return waits.length > 1 ? `${name}: ${waits.join("; ")}` : [];
  });
}

function lostMessages(result: VariantResult): string[] {
  const counts = LOST_MESSAGES.filter(({ read }) => read(result) > 0).map(
    ({ label, read }) => `${formatCount(read(result))} ${label.toLowerCase()}`,
  );
  return counts.length === 0 ? [] : [counts.join(", ")];
}

function schemeFigures({ schemes }: VariantResult, variant: string): string[] {
  return Object.entries(schemes).flatMap(([scheme, figures]) => {
    const parts = Object.entries(figures).map(([name, value]) => {
      const { label, text } = schemeFigureText(name, value);
      return `${label} ${text}`;
    });
    const owner = scheme === variant ? "" : `${scheme}: `;
    return parts.length === 0 ? [] : [owner + parts.join(", ")];
  });
}

function faults(result: VariantResult): string[] {
  return result.faults.map(({ description, atMs, forMs }) => {
    const lasting = forMs === null ? "to the end" : `for ${formatDuration(forMs)}`;
    return `${description} at ${formatDuration(atMs)} ${lasting}`;
  });
}

/** Faults that all variants share are listed once. */
function faultLines(results: NamedResults): string[] {
  const [first = [], ...others] = results.map(([, result]) => faults(result));
  if (others.some((lines) => lines.join() !== first.join())) return perVariant(results, faults);
  return first.map((line) => wrap(`  ${line}`, INDENT));
}

function thresholdLines(results: NamedResults, colours: Colours): string[] {
  return results.flatMap(([variant, result]) =>
    result.thresholds.map(({ rule, value, ok }) => {
      const mark = ok ? "pass" : "FAIL";
      const found = value === null ? "nothing was measured" : `was ${formatFigure(value)}`;
      const line = wrap(`  ${mark}  ${variant}: ${rule} (${found})`, `${INDENT}  `);
      return line.replace(mark, colours[ok ? "green" : "red"](mark));
    }),
  );
}

function fidelity(summary: Summary, results: NamedResults, colours: Colours): string[] {
  const reasons = perVariant(results, (result) => [...result.fidelity.reasons]);
  const uncompared = perVariant(results, ({ externalMme, fidelity: { whyNotCompared: why } }) =>
    why === undefined || externalMme ? [] : [`not compared with a virtual twin: ${why}`],
  );
  if (reasons.length > 0) {
    const title = "Fidelity: NOT OK. The testbed's own limits may have changed these results.";
    const advice = results.some(([, { externalMme }]) => externalMme)
      ? "  Free some CPU, lower the load, or run stormbed on another machine than the MME."
      : "  Free some CPU, lower the load, or add --virtual.";
    const lines = [...reasons, ...uncompared, ...(summary.runtime === "live" ? [advice] : [])];
    return block(colours.yellow(title), lines, colours);
  }
  if (summary.runtime === "virtual") return [];
  const allAgree = results.every(([, result]) => result.fidelity.twin === "agrees");
  const twin = allAgree ? ", and the same run in virtual time agrees" : "";
  const verdict = `${colours.bold("Fidelity:")} ${colours.green("ok")}. Every node kept up${twin}.`;
  return [[verdict, ...uncompared].join("\n")];
}

/** What a run ends on. `order` is that of the scenario, which a JSON object may not keep. */
export function closingText(summary: Summary, order: readonly string[], colours: Colours): string {
  const results = Object.entries(summary.variants).sort(
    ([a], [b]) => order.indexOf(a) - order.indexOf(b),
  );
  const title = `${colours.bold(summary.scenario)} (${summary.runtime}, seed ${summary.seed})`;
  const interrupted = "Interrupted: the figures cover only what had run.";
  if (results.length === 0) return `${title}\n\nInterrupted before anything was measured.\n`;
  const parts = [
    title,
    resultTable(results, colours),
    ...block(
      "Pending at the end: the latencies leave these requests out",
      pendingLines(summary, results),
      colours,
    ),
    ...block("Why requests failed", perVariant(results, failures), colours),
    ...block("The wait for each step: median, p99", perVariant(results, steps), colours),
    ...block("What went wrong at the MME", perVariant(results, findingsOf), colours),
    ...block("Messages that came to nothing", perVariant(results, lostMessages), colours),
    ...block("Schemes", perVariant(results, schemeFigures), colours),
    ...block("Faults", faultLines(results), colours),
    ...block("Thresholds", thresholdLines(results, colours), colours),
    ...fidelity(summary, results, colours),
    ...(summary.interrupted ? [colours.yellow(interrupted)] : []),
  ];
  return `${parts.join("\n\n")}\n`;
}
