import type { Distribution } from "../kernel/distribution.js";
import type { Measurements } from "../kernel/measurements.js";

const STATISTICS: readonly PropertyKey[] = ["mean", "max", "quantile"];

function watch(measured: Measurements, onRead: (distribution: Distribution) => void): Measurements {
  const watched = (distribution: Distribution): Distribution =>
    new Proxy(distribution, {
      get(target, key): unknown {
        if (STATISTICS.includes(key)) onRead(target);
        return Reflect.get(target, key);
      },
    });
  return {
    timesMs: measured.timesMs,
    total: (...query) => measured.total(...query),
    perInterval: (...query) => measured.perInterval(...query),
    labelValues: (...query) => measured.labelValues(...query),
    distribution: (...query) => watched(measured.distribution(...query)),
    distributionPerInterval: (...query) => measured.distributionPerInterval(...query).map(watched),
    between: (...span) => watch(measured.between(...span), onRead),
  };
}

/**
 * The figure that `read` gives, or null if it is no measurement. The mean, maximum and percentiles
 * of an empty distribution read as 0, so a 0 that rests on those alone is none.
 */
export function unlessEmpty(
  measured: Measurements,
  read: (measured: Measurements) => unknown,
): number | null {
  const counts = new Set<number>();
  const value = read(watch(measured, ({ count }) => counts.add(count)));
  if (typeof value !== "number" || !Number.isFinite(value)) return null;
  return value === 0 && counts.size === 1 && counts.has(0) ? null : value;
}
