import type { Labels } from "../../../kernel/instruments.js";
import { capitalised } from "../../format.js";
import type { SeriesInfo } from "../../recording.js";
import { formatNumber } from "../browser/numbers.js";
import { LINES_MAX, meanAndRange, percentileLines, quantiles } from "./lines.js";
import type { Sampler } from "./sampler.js";
import type { Line, Timeline } from "./schema.js";

const CHARTS_PER_SCHEME_MAX = 24;
/** Each series is a query of its own, so past this a gauge is drawn as its mean alone. */
const SERIES_IN_A_RANGE_MAX = 1_500;

/** A name's suffix, and the axis label that it gives a gauge and a counter. */
const UNITS: readonly (readonly [suffix: string, level: string, rate?: string])[] = [
  ["_per_second", "Per second"],
  ["_seconds", "Seconds", "Seconds per second"],
  ["_ms", "Milliseconds", "Milliseconds per second"],
  ["_bytes", "Bytes", "Bytes/s"],
  ["_ratio", "Ratio"],
  ["_percent", "Percent"],
];

/** The series that one line stands for: those that have all of `labels`. */
interface Slice {
  readonly labels: Labels;
  readonly members: SeriesInfo[];
}

/** `stormbed_aimd_learnt_capacity_per_second` is "Learnt capacity", in "Per second". */
function describe({ name, kind }: SeriesInfo, scheme: string): { title: string; unit: string } {
  const prefix = `${scheme.toLowerCase().replace(/[^a-z0-9]+/g, "_")}_`;
  const bare = name.replace(/^stormbed_(scheme_)?/, "").replace(/_total$/, "");
  const [suffix = "", level, rate] = UNITS.find(([ending]) => bare.endsWith(ending)) ?? [];
  const stem = bare.slice(0, bare.length - suffix.length);
  const words = stem.startsWith(prefix) ? stem.slice(prefix.length) : stem;
  const title = capitalised(words.replaceAll("_", " "));
  if (kind === "histogram") return { title, unit: "Milliseconds" };
  return { title, unit: kind === "counter" ? (rate ?? "Per second") : (level ?? title) };
}

function sliceBy(series: readonly SeriesInfo[], keys: readonly string[]): Slice[] {
  const slices = new Map<string, Slice>();
  for (const member of series) {
    const pairs = keys.map((key) => [key, member.labels[key] ?? ""] as const);
    const id = JSON.stringify(pairs);
    const slice = slices.get(id) ?? { labels: Object.fromEntries(pairs), members: [] };
    slices.set(id, slice).get(id)?.members.push(member);
  }
  return [...slices.keys()].sort().flatMap((id) => slices.get(id) ?? []);
}

/** Tells series apart by as many labels as fit in `slicesMax` lines, the place coming last. */
function slice(series: readonly SeriesInfo[], slicesMax: number): Slice[] {
  const shared = Object.keys(series[0]?.labels ?? {}).filter((key) =>
    series.every(({ labels }) => key in labels),
  );
  const isPlace = (key: string): number => Number(key === "node" || key === "cell");
  const keys = ["scheme"];
  for (const key of shared.toSorted((a, b) => isPlace(a) - isPlace(b))) {
    const count = sliceBy(series, [...keys, key]).length;
    if (count <= slicesMax && count > sliceBy(series, keys).length) keys.push(key);
  }
  return sliceBy(series, keys);
}

function nameOf({ labels, members }: Slice): string {
  const parts = Object.entries(labels)
    .filter(([key]) => key !== "scheme")
    .map(([key, value]) => (key === "node" ? value : `${key} ${value}`));
  return parts.join(", ") || (members.length === 1 ? (members[0]?.labels.node ?? "") : "");
}

function linesOf(sampler: Sampler, metric: SeriesInfo, series: readonly SeriesInfo[]): Line[] {
  const slices = slice(series, metric.kind === "histogram" ? 3 : LINES_MAX);
  return slices.flatMap((each): Line[] => {
    const { labels, members } = each;
    const name = nameOf(each);
    const label = (what: string): string => (name === "" ? what : `${name}: ${what}`);
    if (metric.kind === "counter")
      return [{ label: name || "sum", y: sampler.rate(metric, labels) }];
    if (metric.kind === "histogram") {
      const points = sampler.distributions(metric, labels);
      if (slices.length === 1) return percentileLines(points);
      return [
        { label: label("median"), colourKey: name, y: quantiles(points, 0.5) },
        { label: label("p99"), colourKey: name, style: "dashed", y: quantiles(points, 0.99) },
      ];
    }
    const count = formatNumber(members.length);
    if (members.length > 1 && series.length <= SERIES_IN_A_RANGE_MAX) {
      const values = members.map((member) => sampler.mean(metric, member.labels));
      return [meanAndRange(label(`mean and range of ${count}`), values)];
    }
    const y = sampler.mean(metric, labels).map((total) => total / members.length);
    return [{ label: members.length === 1 ? name : label(`mean of ${count}`), y }];
  });
}

/** A chart for each metric that has the label `scheme`, made from its name, help and labels. */
export function schemeTimelines(sampler: Sampler, all: readonly SeriesInfo[]): Timeline[] {
  const measured = all.filter(({ labels }) => labels.scheme !== undefined);
  return sliceBy(measured, ["scheme"]).flatMap(({ labels: { scheme = "" }, members }) => {
    const metrics = [...new Map(members.map((series) => [series.name, series])).values()];
    const titles = metrics.map((metric) => describe(metric, scheme).title);
    return metrics.slice(0, CHARTS_PER_SCHEME_MAX).map((metric, at): Timeline => {
      const { title, unit } = describe(metric, scheme);
      const isAmbiguous = titles.indexOf(title) !== titles.lastIndexOf(title);
      const leftOut = at + 1 === CHARTS_PER_SCHEME_MAX ? metrics.length - (at + 1) : 0;
      const series = members.filter(({ name }) => name === metric.name);
      return {
        topic: "scheme",
        scheme,
        title: isAmbiguous ? metric.name : title,
        note: metric.help + (leftOut > 0 ? ` (${leftOut} more metrics have no chart.)` : ""),
        unit,
        lines: linesOf(sampler, metric, series),
      };
    });
  });
}
