import type { Labels, Metric } from "../kernel/instruments.js";
import {
  accessMetrics,
  backEndMetrics,
  cellMetrics,
  groupMetrics,
  mmeMetrics,
  shieldMetrics,
} from "../nodes/metrics.js";
import type { VariantPlan } from "../scenario/plan.js";
import { toCsv } from "./csv.js";
import type { Recording } from "./recording.js";
import { rounded } from "./sums.js";
import { BACK_ENDS, hasShield } from "../nodes/settings.js";

/** A scheme may measure something in each of a thousand cells. Later series are left out. */
const SCHEME_COLUMNS_MAX = 200;

type Column = readonly (number | null)[];

/** One variant's part of `timeseries.csv`. */
export interface Timeseries {
  readonly variant: string;
  readonly timesMs: readonly number[];
  readonly columns: ReadonlyMap<string, Column>;
}

const GROUP_COLUMNS = [
  "requested",
  "succeeded",
  "failed",
  "skipped",
  "pending",
  "registered",
  "late",
] as const;
const MME_COLUMNS = [
  "received",
  "served",
  "rejected",
  "dropped",
  "queueLength",
  "followUpsDropped",
] as const;
const SHIELD_COLUMNS = [
  "received",
  "served",
  "rejected",
  "dropped",
  "queueLength",
  "window",
] as const;
const BACK_END_COLUMNS = [
  "received",
  "served",
  "dropped",
  "queueLength",
  "timedOut",
  "wasted",
] as const;
const RADIO_COLUMNS = {
  preambles: cellMetrics.preambles,
  collided: cellMetrics.collided,
  barred: accessMetrics.barred,
  rejected: cellMetrics.connectionRejects,
  backlog: accessMetrics.backlog,
  pages: cellMetrics.pagesSent,
};

/** Columns are named like the paths of the summary. */
export function timeseriesOf(plan: VariantPlan, measured: Recording): Timeseries {
  const columns = new Map<string, Column>();
  const addValues = (name: string, metric: Metric, labels?: Labels): void => {
    columns.set(name, measured.perInterval(metric, labels));
  };
  const addPercentiles = (name: string, metric: Metric, labels?: Labels): void => {
    const each = measured.distributionPerInterval(metric, labels);
    for (const percent of [50, 99]) {
      const values = each.map((one) =>
        one.count === 0 ? null : rounded(one.quantile(percent / 100)),
      );
      columns.set(`${name}.p${percent}`, values);
    }
  };

  for (const { name: group } of plan.network.groups) {
    for (const key of GROUP_COLUMNS)
      addValues(`groups.${group}.${key}`, groupMetrics[key], { group });
    addPercentiles(`groups.${group}.latencyMs`, groupMetrics.latency, { group });
  }
  for (const key of MME_COLUMNS) addValues(`mme.${key}`, mmeMetrics[key]);
  addPercentiles("mme.queueWaitMs", mmeMetrics.queueWait);
  if (hasShield(plan.network)) {
    for (const key of SHIELD_COLUMNS) addValues(`shield.${key}`, shieldMetrics[key]);
    addPercentiles("shield.responseMs", shieldMetrics.response);
  }
  for (const name of BACK_ENDS.filter((each) => plan.network[each])) {
    for (const key of BACK_END_COLUMNS) addValues(`${name}.${key}`, backEndMetrics[name][key]);
    addPercentiles(`${name}.queueWaitMs`, backEndMetrics[name].queueWait);
  }
  for (const [key, metric] of Object.entries(RADIO_COLUMNS)) addValues(`radio.${key}`, metric);

  const ofSchemes = measured.series().filter(({ labels }) => labels.scheme !== undefined);
  for (const series of ofSchemes.slice(0, SCHEME_COLUMNS_MAX)) {
    const { scheme = "", ...others } = series.labels;
    const where = Object.entries(others).map((pair) => pair.join("="));
    const metric = series.name.replace(/^stormbed_/, "");
    if (series.kind === "histogram") {
      const name = `schemes.${scheme}.${metric.replace(/_seconds$/, "_ms")}[${where.join(" ")}]`;
      addPercentiles(name, series, series.labels);
    } else {
      addValues(`schemes.${scheme}.${metric}[${where.join(" ")}]`, series, series.labels);
    }
  }
  return { variant: plan.variant, timesMs: measured.timesMs, columns };
}

/** A row for each variant and interval. A column that a variant lacks is empty there. */
export function timeseriesCsv(variants: readonly Timeseries[]): string {
  const names = [...new Set(variants.flatMap(({ columns }) => [...columns.keys()]))];
  const rows = variants.flatMap(({ variant, timesMs, columns }) =>
    timesMs.map((timeMs, at) => {
      const values = names.map((name) => columns.get(name)?.[at] ?? null);
      return [variant, ...[timeMs / 1_000, ...values].map((value) => value && rounded(value, 6))];
    }),
  );
  return toCsv([["variant", "timeSeconds", ...names], ...rows]);
}
