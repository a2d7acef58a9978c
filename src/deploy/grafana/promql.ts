import type { Metric } from "../../kernel/instruments.js";
import { runtimeMetrics } from "../../kernel/runtime-metrics.js";

type Named = Pick<Metric, "name">;

/** Which series a query takes, and the labels that it keeps besides `variant`. */
export interface Scope {
  readonly by?: readonly string[];
  readonly where?: string;
}

export function series(metric: Named, { where }: Scope = {}): string {
  return `${metric.name}{variant=~"$variant"${where === undefined ? "" : `, ${where}`}}`;
}

function aggregate(operator: string, expression: string, { by = [] }: Scope): string {
  return `${operator} by (${["variant", ...by].join(", ")}) (${expression})`;
}

export function sum(gauge: Named, scope: Scope = {}): string {
  return aggregate("sum", series(gauge, scope), scope);
}

export function max(gauge: Named, scope: Scope = {}): string {
  return aggregate("max", series(gauge, scope), scope);
}

export function perSecond(counter: Named, scope: Scope = {}): string {
  return aggregate("sum", `rate(${series(counter, scope)}[$__rate_interval])`, scope);
}

/** A counter's increase over the time that the dashboard shows. */
export function inRange(counter: Named, scope: Scope = {}): string {
  return aggregate("sum", `increase(${series(counter, scope)}[$__range])`, scope);
}

export function quantile(fraction: number, histogram: Named, scope: Scope = {}): string {
  const by = [...(scope.by ?? []), "le"];
  const buckets = perSecond({ name: `${histogram.name}_bucket` }, { ...scope, by });
  return `histogram_quantile(${fraction}, ${buckets})`;
}

/** For a counter whose series appear with their first count: until then, the truth is zero. */
export function orZero(expression: string): string {
  return `${expression} or on (variant) 0 * ${sum(runtimeMetrics.memory)}`;
}
