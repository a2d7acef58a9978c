import { stripVTControlCharacters } from "node:util";
import { parse } from "csv-parse/sync";
import picocolors from "picocolors";
import { describe, expect, it } from "vitest";
import { toCsv } from "../../src/results/csv.js";
import { formatFigure, formatMs, formatPercent } from "../../src/results/format.js";
import { junitXml } from "../../src/results/junit.js";
import type { Summary, VariantResult } from "../../src/results/summary.js";
import { closingText } from "../../src/results/terminal/closing-text.js";
import { valueAt } from "../../src/results/figures.js";
import { judge } from "../../src/results/thresholds.js";
import { timeseriesCsv, timeseriesOf } from "../../src/results/timeseries.js";
import { runVariant } from "../../src/run/run-variant.js";
import type { Threshold } from "../../src/scenario/plan.js";
import { figuresIn, type Shape, variantSchema } from "../../src/scenario/result-shape.js";
import { plansOf } from "../support/simulate.js";

// The MME serves one request at once and holds 9. It drops the other 90, which time out.
const BURST = `
  duration: 1s
  drain: 10s
  network: { cells: 1, radio: { model: ideal } }
  mme: { capacity: 100/s, queue: 9 }
  devices:
    phones: { count: 100, traffic: [{ do: service-request, shape: instant, at: 500ms }] }
  thresholds:
    - groups.phones.successRate > 0.99
    - mme.queueMax <= 9
`;

const plan = (await plansOf(BURST))[0]!;
const outcome = await runVariant(plan);

function summaryOf(variants: Record<string, VariantResult>, changes?: Partial<Summary>): Summary {
  const head = { version: 1, scenario: "burst", seed: 1, runtime: "live", stormbed: "0" } as const;
  return { ...head, ok: false, interrupted: false, variants, ...changes };
}

function leaves(tree: object, prefix = ""): string[] {
  return Object.entries(tree).flatMap(([key, value]) =>
    typeof value === "object" && value !== null ? leaves(value, `${prefix}${key}.`) : prefix + key,
  );
}

describe("the result", () => {
  it("has the figures that the scenario implies", () => {
    const { groups, mme, mmes, thresholds } = outcome.result;
    expect(groups.phones).toMatchObject({
      requested: 100,
      succeeded: 10,
      failures: { timeout: 90 },
    });
    expect(mme).toMatchObject({
      received: 100,
      served: 10,
      dropped: 90,
      dropRate: 0.9,
      queueMax: 9,
    });
    expect(mme.queueWaitMs).toMatchObject({ mean: 45, max: 90 });
    expect(mme.utilisation).toBeCloseTo(100 / outcome.result.endedAtMs, 3);
    expect(mmes).toEqual({ "mme-1": mme });
    expect(thresholds).toEqual([
      { rule: "groups.phones.successRate > 0.99", value: 0.1, ok: false },
      { rule: "mme.queueMax <= 9", value: 9, ok: true },
    ]);
  });

  it("has exactly the figures that thresholds may name", () => {
    const { groups, radio, mme, discarded, endedAtMs, fidelity } = outcome.result;
    const judged = variantSchema
      .unwrap()
      .omit({ continuation: true, externalMme: true, shield: true, hss: true, gateway: true });
    const shape = figuresIn(judged, { groups: ["phones"] }) as Shape;
    const figures = { endedAtMs, radio, mme, discarded, fidelity: { ok: fidelity.ok }, groups };
    expect(leaves(figures).sort()).toEqual(leaves(shape).sort());
  });
});

describe("a threshold", () => {
  it.each<[Threshold["comparison"], boolean[]]>([
    ["<", [true, false, false]],
    ["<=", [true, true, false]],
    [">", [false, false, true]],
    [">=", [false, true, true]],
    ["==", [false, true, false]],
    ["!=", [true, false, true]],
  ])("compares with %s, and fails on nothing", (comparison, verdicts) => {
    const threshold = { rule: "", path: ["x"], comparison, value: 2 };
    expect([1, 2, 3, null].map((x) => judge(threshold, { x }).ok)).toEqual([...verdicts, false]);
  });

  it("finds no figure in what every object inherits", () => {
    expect(valueAt({ groups: {} }, ["groups", "constructor", "length"])).toBeNull();
  });
});

describe("timeseries.csv", () => {
  it("adds up to the summary", () => {
    const csv = timeseriesCsv([timeseriesOf(plan, outcome.measurements)]);
    const rows = parse<Record<string, number>>(csv, { columns: true, cast: true });
    const sum = (column: string) => rows.reduce((total, row) => total + row[column]!, 0);
    expect([sum("groups.phones.succeeded"), sum("mme.dropped")]).toEqual([10, 90]);
    expect(rows.at(-1)!.timeSeconds! * 1_000).toBeCloseTo(outcome.result.endedAtMs);
  });

  it("holds no formula", () => {
    const csv = toCsv([["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", 'a,"b"', -5, null]]);
    expect(csv).toBe(`'=1+1,'+A1,'-A1,'@SUM(A1),' =1,"a,""b""",-5,\n`);
  });
});

describe("junit.xml", () => {
  it("has a case for each threshold, with its text escaped", () => {
    const xml = junitXml(summaryOf({ plain: outcome.result }));
    expect(xml).toContain('<testsuites name="burst" tests="3" failures="1" errors="0">');
    expect(xml).toContain(
      'name="groups.phones.successRate &#62; 0.99"><failure message="was 0.1"/>',
    );
    expect(xml).toContain('name="mme.queueMax &#60;= 9"></testcase>');
  });

  it("does not pass a run that broke", () => {
    const xml = junitXml(summaryOf({}, { error: "mme-1 <died>\n\u001b" }));
    expect(xml).toContain('<error message="mme-1 &#60;died&#62;&#10;\ufffd"/>');
  });
});

describe("the closing table", () => {
  const textOf = (variants: Record<string, VariantResult>, colour = false, order: string[] = []) =>
    closingText(summaryOf(variants), order, picocolors.createColors(colour));

  it("shows the groups, the MME, the radio and the verdict", () => {
    const text = textOf({ plain: outcome.result });
    expect(text).toMatch(/^phones +requested +succeeded +failed .*\n {2}plain +100 +10\.0% +90 /m);
    expect(text).toMatch(/^MME +received +served +dropped .*\n {2}plain +100 +10 +90 /m);
    expect(text).toMatch(/^Radio +preambles/m);
    expect(text).toContain("plain: phones 90 timeout");
    expect(text).toContain("FAIL  plain: groups.phones.successRate > 0.99 (was 0.1)");
  });

  it("differs in colour by the colour alone", () => {
    const coloured = textOf({ plain: outcome.result }, true);
    expect(coloured).toContain("\u001b[31m");
    expect(stripVTControlCharacters(coloured)).toBe(textOf({ plain: outcome.result }));
  });

  it("keeps the scenario's order, though an object sorts names that are numbers", () => {
    const text = textOf({ 200: outcome.result, 50: outcome.result }, false, ["200", "50"]);
    expect(text).toMatch(/\n {2}200 .*\n {2}50 /);
  });

  it("fits 100 columns with the longest names and a billion requests", () => {
    const group = { ...outcome.result.groups.phones!, requested: 1e9, failed: 1e9, skipped: 1e9 };
    const fidelity = { ok: false, reasons: ["swarm-1 was short of CPU ".repeat(6)] };
    const result = { ...outcome.result, groups: { ["g".repeat(63)]: group }, fidelity };
    const text = textOf({ [`${"v".repeat(60)}END`]: result });
    expect(Math.max(...text.split("\n").map((line) => line.length))).toBeLessThanOrEqual(100);
    expect(text).toMatch(/v+END$/m);
    expect(text).toContain("Fidelity: NOT OK");
  });

  it("never rounds a failure away", () => {
    const shares = [0, 1e-7, 0.004, 0.5, 0.9996, 0.999_999, 1, null];
    expect(shares.map(formatPercent).join(" ")).toBe("0% <0.01% 0.40% 50.0% 99.96% >99.99% 100% -");
    expect([0.999_996, 0.941_528_2, 1].map(formatFigure).join()).toBe("0.999996,0.94153,1");
    expect([0.423, 999.7, 1_234, 1.2e6].map(formatMs).join()).toBe("0.42 ms,1 s,1.23 s,20 min");
  });
});
