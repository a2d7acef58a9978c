import { InstrumentRegistry } from "../../../src/kernel/instruments.js";
import { Recording } from "../../../src/results/recording.js";
import type { FigureData } from "../../../src/results/report/browser/figure-data.js";
import { renderContent } from "../../../src/results/report/html/render-content.js";
import type { Page } from "../../../src/results/report/page.js";
import type { Column } from "../../../src/results/report/run-page/column.js";
import { viewVariant } from "../../../src/results/report/variant-view.js";
import { resultOf } from "../../../src/results/variant-result.js";
import type { VariantPlan } from "../../../src/scenario/plan.js";

export const HOSTILE = `</script><img src=x onerror="window.broken=1">&amp;'`;

export const RUN = { scenario: "test", seed: 1, runtime: "virtual", stormbed: "0.0.0" } as const;

/** A burst that a plain MME cannot take and a larger one can. */
export const SMALL_STORM = `
  name: small-storm
  duration: 3s
  drain: 1s
  mme: { capacity: 100/s, queue: 20 }
  devices:
    phones:
      count: 100
      traffic: [{ do: service-request, shape: constant, rate: 10/s }]
    meters:
      count: 100
      priority: low
      start: detached
      retries: 0
      deadline: 1s
      traffic: [{ do: attach, shape: uniform, at: 1s, over: 200ms }]
  thresholds: [mme.dropped == 0]
  variants:
    plain: {}
    roomy: { mme: { capacity: 1000/s, queue: 200 } }
`;

/** Calls `measure` for every node, and then the function that it gives before each sample. */
export function record(
  plan: VariantPlan,
  samples: number,
  measure: (
    instruments: InstrumentRegistry,
    node: VariantPlan["nodes"][number],
  ) => (sample: number) => void,
): Recording {
  const recording = new Recording(plan.sampleIntervalMs);
  const nodes = plan.nodes.map((node) => {
    const instruments = new InstrumentRegistry();
    return { node: node.name, instruments, step: measure(instruments, node) };
  });
  for (let sample = 1; sample <= samples; sample++) {
    for (const { node, instruments, step } of nodes) {
      step(sample);
      const atMs = sample * plan.sampleIntervalMs;
      recording.add({ node, boot: "1", atMs, readings: instruments.read() });
    }
  }
  return recording;
}

export function columnOf(plan: VariantPlan, recording: Recording): Column {
  const ending = { endedAtMs: recording.endMs, interrupted: false, fidelityReasons: [] };
  const result = resultOf(plan, recording, ending);
  return { label: plan.variant, run: RUN, view: viewVariant(plan, recording), result };
}

/** The charts in a page's HTML, by title. */
export function chartsIn(html: string): Map<string, FigureData> {
  const figures = html.matchAll(
    /class="chart.*?<h3>(.*?)<\/h3>.*?application\/json">(.*?)<\/script>/gs,
  );
  return new Map([...figures].map(([, title, json]) => [title!, JSON.parse(json!) as FigureData]));
}

export function chartsOf(page: Page): Map<string, FigureData> {
  return chartsIn(renderContent(page).source);
}

export function curveOf(chart: FigureData | undefined, label: string, panel = 0) {
  const curve = chart?.panels[panel]?.curves.find(({ pen }) => chart.pens[pen]?.label === label);
  if (curve === undefined) throw new Error(`no curve "${label}" in ${JSON.stringify(chart?.pens)}`);
  return curve;
}
