import { createRequire } from "node:module";
import type * as PromClient from "prom-client";
import { Distribution } from "../../../kernel/distribution.js";
import type { Labels, Reading } from "../../../kernel/instruments.js";
import { BUCKETS_MS } from "./buckets.js";

// The package's index also loads its cluster, Pushgateway and default collectors, at five times
// the time and memory of the registry alone.
const Registry = createRequire(import.meta.url)(
  "prom-client/lib/registry.js",
) as typeof PromClient.Registry;

export const METRICS_CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

const BOUNDS = [...BUCKETS_MS.map((ms) => String(Number((ms / 1000).toPrecision(3)))), "+Inf"];

interface Line {
  readonly metricName?: string;
  readonly labels?: Labels;
  /** The registry formats each such object only once. */
  readonly sharedLabels?: Labels;
  readonly value: number;
}

/** A scheme may call a label anything, and one bad name would fail the whole scrape. */
function withValidNames(labels: Labels): Labels {
  const valid = (name: string): string => name.replace(/\W/g, "_").replace(/^(?=\d|__|le$|$)/, "x");
  return Object.fromEntries(Object.entries(labels).map(([name, value]) => [valid(name), value]));
}

/** Kept between scrapes: formatting them every second would make the node lag. */
const bucketLabels = new Map<string, Labels[]>();

function bucketLabelsOf(labels: Labels): Labels[] {
  const key = JSON.stringify(labels);
  const all = bucketLabels.get(key) ?? BOUNDS.map((le) => ({ ...labels, le }));
  bucketLabels.set(key, all);
  return all;
}

function linesOf(reading: Reading, common: Labels): Line[] {
  const labels = { ...common, ...withValidNames(reading.labels) };
  if (reading.kind !== "histogram") return [{ labels, value: reading.value }];
  const { name, value } = reading;
  const counts = Distribution.from(value).countsAtMost(BUCKETS_MS);
  const metricName = `${name}_bucket`;
  return [
    ...bucketLabelsOf(labels).map((sharedLabels, at) => ({
      metricName,
      sharedLabels,
      value: counts.at(at) ?? value.count,
    })),
    { metricName: `${name}_sum`, labels, value: value.sum / 1000 },
    { metricName: `${name}_count`, labels, value: value.count },
  ];
}

/** The readings in Prometheus's text format, each with the `common` labels. */
export function renderMetrics(readings: readonly Reading[], common: Labels): Promise<string> {
  const families = new Map<string, { name: string; help: string; type: string; values: Line[] }>();
  for (const reading of readings) {
    const { name, help, kind } = reading;
    const family = families.get(name) ?? { name, help, type: kind, values: [] };
    families.set(name, family);
    if (family.type === kind) family.values.push(...linesOf(reading, common));
  }
  const registry = new Registry();
  for (const family of families.values()) {
    // A registry asks a metric for nothing but its name and `get`.
    const view = { name: family.name, get: () => family };
    registry.registerMetric(view as unknown as PromClient.Metric);
  }
  return registry.metrics();
}
