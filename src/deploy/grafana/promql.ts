import type { Metric } from "../../kernel/instruments.js";
import { runtimeMetrics } from "../../kernel/runtime-metrics.js";

type Named = Pick<Metric, "name">;

/** Which series a query takes, and the labels that it keeps besides `variant`. */
export interface Scope {
  readonly by?: readonly string[];
  readonly where?: string;
}

type Measure = (counter: Named, scope: Scope) => string;

export const IN_SCENARIO = 'scenario=~"$scenario"';
const IN_VARIANT = ', variant=~"$variant"';
/** The time that the dashboard shows. A query with it has one value, whatever its step. */
const SHOWN = "[$__range] @ end()";
const AT_START = "@ end() offset $__range";
/** What Grafana makes `$__rate_interval` when Prometheus scrapes every second. */
const RATE_SECONDS = "scalar(clamp_min(vector($__interval_ms / 1000 + 1), 4))";

export function series(metric: Named, { where }: Scope = {}): string {
  return `${metric.name}{${IN_SCENARIO}${IN_VARIANT}${where === undefined ? "" : `, ${where}`}}`;
}

export function aggregate(operator: string, expression: string, { by = [] }: Scope = {}): string {
  return `${operator} by (${["variant", ...by].join(", ")}) (${expression})`;
}

export function sum(gauge: Named, scope: Scope = {}): string {
  return aggregate("sum", series(gauge, scope), scope);
}

export function max(gauge: Named, scope: Scope = {}): string {
  return aggregate("max", series(gauge, scope), scope);
}

export function rate(counter: Named, scope: Scope = {}): string {
  return `rate(${series(counter, scope)}[$__rate_interval])`;
}

export function perSecond(counter: Named, scope: Scope = {}): string {
  return aggregate("sum", rate(counter, scope), scope);
}

/** For a counter whose series appear with their first counts, which `rate` would miss. */
export function perSecondFromBirth(counter: Named, scope: Scope = {}): string {
  const now = series(counter, scope);
  const nodeWasSeen = `on (instance) ${series(runtimeMetrics.memory)} offset $__rate_interval`;
  const newborn = `(${now} unless ${now} offset $__rate_interval) and ${nodeWasSeen}`;
  return aggregate("sum", `(${newborn}) / ${RATE_SECONDS} or ${rate(counter, scope)}`, scope);
}

/**
 * What a counter counted in the time shown. `increase` extrapolates, and misses all that came
 * before the first scrape, so it serves only where a counter has begun again.
 */
export function total(counter: Named, scope: Scope = {}): string {
  const all = series(counter, scope);
  const restarted = `increase(${all}${SHOWN}) and resets(${all}${SHOWN}) > 0`;
  const last = `last_over_time(${all}${SHOWN})`;
  const before = `last_over_time(${all}[1m] ${AT_START}) <= min_over_time(${all}${SHOWN})`;
  return aggregate("sum", `(${restarted}) or (${last} - (${before})) or ${last}`, scope);
}

/** A gauge's last value in the time shown, also from a node that has since ended. */
export function latest(gauge: Named, scope: Scope = {}): string {
  return aggregate("sum", `last_over_time(${series(gauge, scope)}${SHOWN})`, scope);
}

export function atStart(gauge: Named, scope: Scope = {}): string {
  return aggregate("sum", `${series(gauge, scope)} ${AT_START}`, scope);
}

export function quantile(
  fraction: number,
  histogram: Named,
  scope: Scope = {},
  measure: Measure = perSecond,
): string {
  const by = [...(scope.by ?? []), "le"];
  const buckets = measure({ name: `${histogram.name}_bucket` }, { ...scope, by });
  return `histogram_quantile(${fraction}, ${buckets})`;
}

/** A percentile of all that was measured in the time shown; no series where nothing was. */
export function quantileInAll(fraction: number, histogram: Named, scope: Scope = {}): string {
  return `${quantile(fraction, histogram, scope, total)} >= 0`;
}

/** The series of all the expressions together, even those that have the same labels. */
export function union(expressions: readonly string[]): string {
  return expressions
    .map((expression, at) => `label_replace(${expression}, "part", "${at}", "", "")`)
    .join(" or ");
}

/** Unlike `+`, it takes a missing term as zero. */
export function plus(terms: readonly string[], scope: Scope = {}): string {
  return aggregate("sum", union(terms), scope);
}

/** For a variant in which `seen` has no series, a line at zero whose `label` reads "none". */
export function orNone(expression: string, label: string, seen: string): string {
  const zero = `label_replace(0 * ${sum(runtimeMetrics.memory)}, "${label}", "none", "", "")`;
  return `${expression} or (${zero} unless on (variant) (${seen}))`;
}

export function inAllVariants(expression: string): string {
  return expression.replaceAll(IN_VARIANT, "");
}
