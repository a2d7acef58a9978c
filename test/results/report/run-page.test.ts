import { beforeAll, describe, expect, it } from "vitest";
import { Random } from "../../../src/kernel/random.js";
import {
  accessMetrics,
  cellMetrics,
  groupMetrics,
  mmeMetrics,
} from "../../../src/nodes/metrics.js";
import { renderContent } from "../../../src/results/report/html/render-content.js";
import { renderDocument } from "../../../src/results/report/html/render-document.js";
import type { Column } from "../../../src/results/report/run-page/column.js";
import { runPage } from "../../../src/results/report/run-page/run-page.js";
import { viewVariant } from "../../../src/results/report/variant-view.js";
import { POINTS_MAX } from "../../../src/results/report/view/sampler.js";
import { runVariant } from "../../../src/run/run-variant.js";
import { plansOf } from "../../support/simulate.js";
import { chartsOf, columnOf, curveOf, record, RUN, SMALL_STORM } from "./fixtures.js";

async function columnsOf(yaml: string, set: string[] = []): Promise<Column[]> {
  const columns: Column[] = [];
  for (const plan of await plansOf(yaml, { set })) {
    const traceImsi = plan.network.groups.at(-1)!.firstImsi;
    const { result, measurements, trace } = await runVariant(plan, { traceImsi });
    const view = viewVariant(plan, measurements, trace, { traceImsi });
    columns.push({ label: plan.variant, run: RUN, view, result });
  }
  return columns;
}

function area(x: readonly number[], y: readonly (number | null)[]): number {
  return x.reduce((total, end, at) => total + (end - (x[at - 1] ?? 0)) * (y[at] ?? 0), 0);
}

describe("the report of a run", () => {
  let plain: Column;
  let roomy: Column;
  beforeAll(async () => {
    [plain, roomy] = (await columnsOf(SMALL_STORM)) as [Column, Column];
  }, 60_000);

  it("draws curves whose areas are the totals in the result", () => {
    const load = chartsOf(runPage([plain, roomy])).get("Load against capacity");
    expect(plain.result.mme.dropped).toBeGreaterThan(30);
    [plain, roomy].forEach(({ result }, panel) => {
      for (const label of ["received", "served", "dropped"] as const) {
        const { y } = curveOf(load, label, panel);
        expect(area(load!.panels[panel]!.x, y)).toBeCloseTo(result.mme[label], 0);
      }
    });
    expect(new Set(curveOf(load, "capacity", 1).y)).toEqual(new Set([1_000]));
  });

  it("shows the queue's peak, even where it fell between two samples", () => {
    const queue = chartsOf(runPage([roomy])).get("Queue");
    expect(roomy.result.mme.queueMax).toBeGreaterThan(0);
    expect(curveOf(queue, "waiting").y).toContain(roomy.result.mme.queueMax);
  });

  it("says so when the traced device was silent", () => {
    const view = { ...roomy.view, ladder: { ...roomy.view.ladder, arrows: [] } };
    const { source } = renderContent(runPage([{ ...roomy, view }]));
    expect(source).toContain("IMSI 001010000000101 sent and received nothing");
  });

  it("gives a scheme's figures in words, with their units", () => {
    const result = { ...roomy.result, schemes: { own: { feedbackDelayMsMean: 0.64235 } } };
    const { source } = renderContent(runPage([{ ...roomy, result }]));
    expect(source).toMatch(/>Feedback delay mean<.{0,80}>0\.64 ms</s);
  });

  it("leaves out what did not happen", () => {
    const { source } = renderContent(runPage([roomy]));
    expect(source).toContain("<h2>Radio</h2>");
    for (const absent of ["Paging", "Back-off", "Faults", "Requests that failed", "CPU"]) {
      expect(source).not.toContain(`>${absent}<`);
    }
  });

  it("says that a limit is off the scale in place of flattening the curves", async () => {
    const page = runPage(await columnsOf(SMALL_STORM, ["mme.queue=100000"]));
    expect(
      chartsOf(page)
        .get("Queue")
        ?.pens.map(({ label }) => label),
    ).toEqual(["waiting"]);
    expect(renderContent(page).source).toContain("The limit, 100,000, is off the scale.");
  });

  it("draws the traced device's attach in order", () => {
    const { source } = renderContent(runPage([roomy]));
    expect(source.slice(source.indexOf('class="ladder"'))).toMatch(
      /attach ?request.*authentication ?request.*security ?mode ?command.*attach ?complete/i,
    );
  });

  it("marks a fault on the charts, up to the end if it lasts", async () => {
    const faults =
      "faults: [{ at: 1s, restart: mme-1, down: 500ms }, { at: 2s, restart: enb-1, down: 1h }]";
    const [column] = await columnsOf(`${SMALL_STORM}  ${faults}`);
    expect(chartsOf(runPage([column!])).get("Requests that fell due")?.panels[0]?.marks).toEqual([
      { label: "restart mme-1", from: 1, to: 1.5 },
      { label: "restart enb-1", from: 2, to: column!.result.endedAtMs / 1_000 },
    ]);
  });

  it("gives a green verdict only to a whole run that the testbed kept up with", () => {
    const verdict = (column: Column) => runPage([column]).verdict;
    const fidelity = { ok: false, reasons: ["swarm-1 fell behind"] };
    expect(verdict(roomy)).toMatchObject({ tone: "good", text: "The threshold held." });
    expect(runPage([plain, roomy]).verdict).toEqual({
      tone: "bad",
      text: "1 of 2 thresholds failed.",
      details: [`plain: mme.dropped == 0 (was ${plain.result.mme.dropped})`],
    });
    expect(verdict({ ...roomy, result: { ...roomy.result, fidelity } })).toMatchObject({
      tone: "warning",
      details: ["roomy: swarm-1 fell behind"],
    });
    expect(verdict({ ...roomy, run: { ...RUN, interrupted: true } })?.tone).toBe("warning");
    expect(runPage([], [{ ...RUN, error: "mme-1 died" }]).verdict).toEqual({
      tone: "bad",
      text: "The run broke.",
      details: ["mme-1 died"],
    });
  });
});

describe("a long or large run", () => {
  const planOf = async (yaml: string) =>
    (
      await plansOf(
        `${yaml}\ndevices: { phones: { count: 1000, traffic: [{ do: tau, shape: instant }] } }`,
      )
    )[0]!;

  it("joins samples into points, keeping the rate and the queue's peak", async () => {
    const plan = await planOf("duration: 24h\nsampleEvery: 1min");
    const recording = record(plan, 1_440, (instruments, { role }) => {
      let waiting = 0;
      if (role === "mme") instruments.gauge(mmeMetrics.queueLength, () => waiting);
      return (sample) => {
        waiting = sample === 702 ? 333 : 0;
        if (role === "mme") instruments.counter(mmeMetrics.received).add(600);
      };
    });
    const charts = chartsOf(runPage([columnOf(plan, recording)]));
    const { x: axis, panels } = charts.get("Queue")!;
    expect([axis.label, panels[0]?.x.at(-1)]).toEqual(["Time (h)", 24]);
    expect(panels[0]?.x.length).toBeLessThanOrEqual(POINTS_MAX);
    expect(curveOf(charts.get("Queue"), "waiting").y).toContain(333);
    expect(new Set(curveOf(charts.get("Load against capacity"), "received").y)).toEqual(
      new Set([10]),
    );
  });

  it("stays under 5 MB with 64 variants in which every curve is noise", async () => {
    const plan = await planOf(
      "duration: 24h\nsampleEvery: 288s\nnetwork: { cells: 7 }\nmme: { count: 7 }",
    );
    const random = new Random("noise");
    const metrics = {
      swarm: { ...groupMetrics, ...accessMetrics },
      enb: cellMetrics,
      mme: mmeMetrics,
    };
    const recording = record(plan, 300, (instruments, { role }) => () => {
      for (const metric of Object.values(metrics[role as keyof typeof metrics])) {
        const [labels, noise] = [{ group: "phones" }, () => 1e6 * random.next()];
        if (metric.name.endsWith("_total")) instruments.counter(metric, labels).add(noise());
        else if (metric.name.endsWith("_seconds"))
          instruments.histogram(metric, labels).record(noise());
        else instruments.gauge(metric, noise, labels);
      }
    });
    const column = columnOf(plan, recording);
    const page = runPage(Array.from({ length: 64 }, (_, at) => ({ ...column, label: `${at}` })));
    expect(page.facts?.join()).toContain("a point is the highest of");
    expect(Buffer.byteLength(renderDocument(page))).toBeLessThan(5e6);
  });
});
