import { describe, expect, it } from "vitest";
import { xRange, yRange } from "../../../src/results/report/browser/ranges.js";
import { renderContent } from "../../../src/results/report/html/render-content.js";
import type { Chart, Page, Series, Table } from "../../../src/results/report/page.js";
import { chartsOf, curveOf, HOSTILE } from "./fixtures.js";

function pageWith(series: Series[], change: Partial<Chart> = {}): Page {
  const axes = { x: { label: "x" }, y: { label: "y" } };
  const chart = { title: "chart", ...axes, panels: [{ x: [1, 2, 3], series }], ...change };
  return { title: "page", sections: [{ title: "section", charts: [chart] }] };
}

const drawn = (series: Series[], change?: Partial<Chart>) =>
  chartsOf(pageWith(series, change)).get("chart")!;

function textOf(table: Table): string {
  const { source } = renderContent({ title: "", sections: [{ title: "", tables: [table] }] });
  return source.replace(/<[^>]+>/g, "|").replace(/[| ]*\|[| ]*/g, "|");
}

describe("a page", () => {
  it("keeps every string as text", () => {
    const axis = { label: HOSTILE, categories: [HOSTILE] };
    const marks = [{ label: HOSTILE, from: 0, to: 1 }];
    const panels = [{ title: HOSTILE, x: [0], series: [{ label: HOSTILE, y: [1] }], marks }];
    const words = { title: HOSTILE, note: HOSTILE };
    const rows = [[HOSTILE], [HOSTILE, { value: HOSTILE, note: HOSTILE }]];
    const page: Page = {
      title: HOSTILE,
      facts: [HOSTILE],
      verdict: { tone: "bad", text: HOSTILE, details: [HOSTILE] },
      sections: [
        {
          title: HOSTILE,
          text: HOSTILE,
          tables: [{ ...words, columns: [HOSTILE, HOSTILE], rows }],
          charts: [{ ...words, x: axis, y: axis, panels }],
        },
      ],
    };
    const { source } = renderContent(page);
    expect(source).not.toContain("<img");
    expect(source.match(/<\/script>/g)).toHaveLength(1);
    expect([...chartsOf(page).values()][0]?.pens[0]?.label).toBe(HOSTILE);
  });

  it("leaves out a chart of zeros, gaps and limits, and then its section", () => {
    const page = pageWith([
      { label: "idle", y: [0, null, NaN] },
      { label: "capacity", y: [5, 5, 5], style: "limit" },
    ]);
    expect(renderContent(page).source).not.toContain("<section");
  });

  it("rounds figures and shows their intervals", () => {
    const row = ["row", 1234567.8, 0.123456, null, { value: 12.3456, plusMinus: 0.1234 }];
    expect(textOf({ columns: ["a", "b", "c", "d", "e"], rows: [row] })).toContain(
      "|row|1,234,568|0.1235|–|12.35 ± 0.12|",
    );
  });
});

describe("a chart", () => {
  it("puts points in order of x, with their intervals", () => {
    const series = { label: "a", x: [30, 10, 20], y: [3, 1, 2], low: [2, 0, 1], high: [4, 2, 3] };
    expect(curveOf(drawn([series]), "a")).toMatchObject({
      x: [10, 20, 30],
      y: [1, 2, 3],
      low: [0, 1, 2],
      high: [2, 3, 4],
    });
  });

  it("leaves a gap for what a logarithmic axis cannot show", () => {
    const chart = drawn([{ label: "a", y: [0, 10, Infinity] }], { y: { label: "y", log: true } });
    expect(curveOf(chart, "a").y).toEqual([null, 10, null]);
  });

  it("keeps a series' colour when the one before it has no values", () => {
    const second = { label: "b", y: [1, 2, 3] };
    const both = drawn([{ label: "a", y: [1, 1, 1] }, second]);
    expect(drawn([{ label: "a", y: [] }, second]).pens).toEqual([both.pens[1]]);
  });

  it("gives twenty series twenty different pens", () => {
    const { pens } = drawn(Array.from({ length: 20 }, (_, at) => ({ label: `${at}`, y: [1] })));
    expect(new Set(pens.map(({ colour, dash }) => `${colour} ${dash}`)).size).toBe(20);
  });

  it("scales all panels alike from zero, to what is shown", () => {
    const panels = [
      { x: [1, 2], series: [{ label: "small", y: [10, 20] }] },
      { x: [1, 50], series: [{ label: "large", y: [100, 1_000] }] },
    ];
    const chart = drawn([], { panels });
    expect(xRange(chart)).toEqual([0, 50]);
    expect(yRange(chart, new Set(), [0, 50])).toEqual([0, 1_060]);
    expect(yRange(chart, new Set(), [0, 2])).toEqual([0, 106]);
    expect(yRange(chart, new Set([1]), [0, 50])).toEqual([0, 21.2]);
  });
});
